"""The `sync` command: mirroring a folder or an S3 prefix."""
