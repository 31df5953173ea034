"""HTTP API, command line, worker entry and migrations."""
