from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest

from app.cluster.connecting import service_url
from app.retention import sweep
from app.retention.rules import ROWS_PER_BATCH, rules
from app.retention.settings import RetentionSettings
from app.settings import Settings, load
from infra.errors import StartupError
from ingestion.jobs.queue import Jobs
from policy.service import PolicyService
from tests.support.api import ok, refusal
from tests.support.server import wait_for

TIMES = {
    "runs": "finished_at",
    "jobs": "finished_at",
    "retrieval_traces": "created_at",
    "idempotency_records": "created_at",
    "uploads": "created_at",
}
QUESTION = "When did the bridge open?"


@pytest.fixture(scope="module")
def policy(server):
    settings = Settings(data_dir=server.data_dir, database_url=server.owner_database_url)
    key = (server.data_dir / "secret-key").read_text().strip()
    return PolicyService(service_url(settings), 4, server.token, key)


@pytest.fixture
def after_days(policy, database, owner):
    """Ages the workspace's records, then has four workers' worth of calls ask for a sweep."""
    sweeps = f"FROM jobs WHERE kind = '{sweep.SWEEP.name}'"
    unwoken = Jobs(SimpleNamespace(enqueue=lambda *_: None))

    def idle():
        busy = "SELECT FROM jobs WHERE due_at < now() + '1 minute'"
        busy += " AND (workspace_id = %s OR kind = %s)"
        return not database.execute(busy, [owner.workspace_id, sweep.SWEEP.name]).rowcount

    def pass_time(days):
        wait_for(idle)
        for table, time in TIMES.items():
            aged = f"UPDATE {table} SET {time} = {time} - %s * interval '1 day'"
            database.execute(f"{aged} WHERE workspace_id = %s", [days, owner.workspace_id])
        database.execute(f"DELETE {sweeps}")
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(lambda _: sweep.schedule(policy, unwoken), range(4)))
        wait_for(lambda: database.execute(f"SELECT {sweeps}").rowcount and idle())
        assert database.execute(f"SELECT status {sweeps}").fetchall() == [("SUCCEEDED",)]

    return pass_time


@pytest.fixture
def count(database, owner):
    query = "SELECT FROM {} WHERE workspace_id = %s"
    return lambda table: database.execute(query.format(table), [owner.workspace_id]).rowcount


def test_old_records_go_and_what_referred_to_them_still_works(owner, database, after_days, count):
    text = "The bridge opened in 1932."
    kept, erased = owner.submit(text, external_id="bridge"), owner.submit("Soon deleted.")
    owner.finished(kept["job"]), owner.finished(erased["job"])
    ok(owner.delete(f"documents/{erased['document']['id']}"))
    conversation = owner.new_conversation()
    answer = owner.ask(QUESTION, conversation)
    search = ok(owner.post("saved-searches", {"text": QUESTION}))
    owner.ended_run(search["run"]["id"])
    project = ok(owner.post("projects", {"name": "Once"}, key="again"))
    for table, columns, values in (
        ("run_events", "conversation_id, sequence, run_id, type, data",
         "conversation_id, -n, run_id, type, data"),
        ("idempotency_records", "principal_id, operation, key, request_hash, status, resource_ids",
         "principal_id, operation, n, request_hash, status, resource_ids"),
    ):  # fmt: skip
        first = "AND type = 'run.started'" if table == "run_events" else ""
        database.execute(
            f"INSERT INTO {table} (workspace_id, {columns}) SELECT workspace_id, {values}"
            f" FROM (SELECT * FROM {table} WHERE workspace_id = %s {first} LIMIT 1) one,"
            " generate_series(1, %s) n",
            [owner.workspace_id, 2 * ROWS_PER_BATCH],
        )
    pages = [f"conversations/{conversation}/messages", f"saved-searches/{search['id']}"]
    pages += [f"runs/{answer['run_id']}", f"ingestion-jobs/{kept['job']['id']}"]
    trace, events = f"retrieval/traces/{answer['trace_id']}", count("run_events")

    def shown():
        timeless = (ok(owner.get(page)) for page in pages)
        return [{**page, "finished_at": None, "run": None} for page in timeless]

    before = shown()
    after_days(8)
    assert (count("idempotency_records"), count("run_events")) == (0, events)
    ok(owner.get(trace)), ok(owner.get(f"ingestion-jobs/{erased['job']['id']}"))
    audited = count("audit_events")

    after_days(90)
    assert (count("run_events"), count("retrieval_traces"), count("jobs")) == (2, 0, 1)
    assert count("audit_events") == audited
    assert shown() == before
    assert refusal(owner.get(trace)) == (404, "NOT_FOUND")
    stream = f"conversations/{conversation}/events?run_id={answer['run_id']}"
    assert owner.events("GET", stream) == [answer]
    assert owner.submit(text, external_id="bridge")["job"]["id"] == kept["job"]["id"]
    ok(owner.post(f"documents/{kept['document']['id']}/ingestion-jobs"))
    assert ok(owner.post("projects", {"name": "Once"}, key="again"))["id"] != project["id"]
    assert owner.ask(QUESTION, conversation)["sequence"] > answer["sequence"]


def test_unfinished_work_keeps_its_records(owner, database, after_days, count):
    owner.add("The bridge opened in 1932.")
    answer = owner.ask(QUESTION)
    waiting = "UPDATE runs SET status = 'WAITING', finished_at = NULL WHERE id = %s"
    database.execute(waiting, [answer["run_id"]])
    ok(owner.post("uploads", {"filename": "late.txt", "size_bytes": 4}))
    before = [count(table) for table in ("run_events", "retrieval_traces", "uploads")]
    after_days(400)
    assert [count(table) for table in ("run_events", "retrieval_traces", "uploads")] == before


def test_settings_take_days_or_forever(monkeypatch):
    for name in ("RUN_EVENTS", "TRACES", "IDEMPOTENCY"):
        monkeypatch.setenv(f"CITEWELL_RETENTION_{name}_DAYS", "forever")
    # Jobs stay as long as the idempotency records that name them.
    assert rules(load(RetentionSettings), datetime.now(UTC)) == []
    for wrong in ("0", "-1", "nan", "1e9", "a week"):
        monkeypatch.setenv("CITEWELL_RETENTION_JOBS_DAYS", wrong)
        with pytest.raises(StartupError, match=r"CITEWELL_RETENTION_JOBS_DAYS.*`forever`"):
            load(RetentionSettings)
