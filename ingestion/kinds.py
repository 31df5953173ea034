"""The kinds of job in a document's life."""

from ingestion.jobs.queue import JobKind, Queue

INGEST = JobKind("INGEST", Queue.INGESTION)
PURGE = JobKind("PURGE_DOCUMENT", Queue.INGESTION, essential=True)
DISCARD = JobKind("DISCARD_OBJECT", Queue.INGESTION, essential=True)
