"""`citewell serve`: the database, the API and a worker under one supervisor."""
