"""Uploads, documents, versions and ingestion jobs."""
