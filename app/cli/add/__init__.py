"""The `add` command: finding files, uploading them and following their ingestion."""
