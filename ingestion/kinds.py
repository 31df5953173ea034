"""The kinds of job in a document's life."""

from ingestion.jobs.queue import JobKind, Queue

LIGHT_BYTES = 16 * 1024
"""A text up to this size is read in the worker itself, and ingested together with others."""

INGEST = JobKind("INGEST", Queue.INGESTION)
REINDEX = JobKind("REINDEX", Queue.INGESTION, essential=True)
PURGE = JobKind("PURGE_DOCUMENT", Queue.INGESTION, essential=True)
DISCARD = JobKind("DISCARD_OBJECT", Queue.INGESTION, essential=True)
