"""Child runs. Each is an ordinary run in a conversation of its own, begun by a tool call."""
