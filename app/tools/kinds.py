from ingestion.jobs.queue import JobKind, Queue

CALL = JobKind("CALL_TOOL", Queue.TOOLS, max_attempts=3, max_attempts_in_outage=5)
EXPIRE = JobKind("EXPIRE_APPROVAL", Queue.TOOLS, essential=True)
DESCRIBE = JobKind("DESCRIBE_TOOL", Queue.TOOLS, max_attempts=3)
