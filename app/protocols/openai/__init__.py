"""OpenAI's models and Chat Completions."""
