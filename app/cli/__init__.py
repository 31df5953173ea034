"""The `citewell` command, a client of the HTTP API."""
