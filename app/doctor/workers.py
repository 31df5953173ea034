"""Whether a worker is taking jobs, found out without giving it one."""

import time
from typing import Any

import psycopg

from app.doctor.findings import Finding, failed, ok, warning
from app.settings import Settings
from ingestion.jobs.measuring import backlogs
from policy.service import PolicyService

_STUCK_SECONDS = 30
_LISTENING = """
    SELECT FROM pg_stat_activity
    WHERE datname = current_database() AND starts_with(query, 'LISTEN "dramatiq')
"""


def _waits_in_redis(url: str) -> bool | None:
    """None if Redis will not say."""
    import redis

    from infra.redis_broker import RedisWakeUps

    client = RedisWakeUps(url).client
    number = str(client.get_connection_kwargs().get("db", 0))
    try:
        # A worker leaves its blocking call for a moment each second.
        for _ in range(3):
            if any((c["cmd"], c["db"]) == ("blmove", number) for c in client.client_list()):
                return True
            time.sleep(0.1)
    except redis.RedisError:
        return None
    return False


def taking_jobs(
    settings: Settings, policy: PolicyService, connection: psycopg.Connection[Any]
) -> Finding:
    queues = backlogs(policy)
    due, running = sum(each.due for each in queues), sum(each.running for each in queues)
    start = "Start `citewell worker` with these settings. If one runs, read its log."
    for each in queues:
        if not each.running and each.oldest_due_seconds > _STUCK_SECONDS:
            waited = f"{each.oldest_due_seconds:.0f} s"
            problem = f"A job has waited {waited} in the {each.queue} queue, where none is running."
            return failed("worker", problem, start)
    if running:
        return ok("worker", f"Jobs running: {running}. Waiting: {due}.")
    if settings.broker_url:
        waiting = _waits_in_redis(settings.broker_url.get_secret_value())
    else:
        waiting = bool(connection.execute(_LISTENING).rowcount)
    if waiting:
        return ok("worker", "One is waiting for jobs.")
    if waiting is None:
        problem = "No job is overdue, but Redis did not say whether a worker is connected."
        return warning("worker", problem, "Mend Redis, or allow its user CLIENT LIST.")
    return (failed if due else warning)("worker", f"None is connected. Jobs waiting: {due}.", start)
