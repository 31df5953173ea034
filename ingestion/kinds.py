"""The kinds of job in a document's life."""

from ingestion.jobs.queue import JobKind, Queue

INGEST = JobKind("INGEST", Queue.INGESTION)
# Erasure must get done in the end, so these keep trying for days.
PURGE = JobKind("PURGE_DOCUMENT", Queue.INGESTION, max_attempts=1000)
DISCARD = JobKind("DISCARD_OBJECT", Queue.INGESTION, max_attempts=1000)
