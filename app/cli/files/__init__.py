"""What `add` and `sync` share: finding files, uploading them and following their ingestion."""
