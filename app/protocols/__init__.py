"""Other parties' protocols, as views of the same guard, retrieval and runs."""
