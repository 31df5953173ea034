"""Accepted work reaches a stored final state, whatever dies."""

import os
import re
import signal
import threading

import psycopg
import pytest

from tests.support.api import Client, ok, read_events
from tests.support.server import Server, wait_for

FACT = "The warranty on the pump lasts three years."
QUESTION = {"content": "How long does the warranty on the pump last?"}


@pytest.fixture(scope="module")
def doomed_server(tmp_path_factory, shared_provider):
    """Not a shared one, whose restarted worker would look at every other test's workspace."""
    env = shared_provider.env(CITEWELL_JOB_LEASE_SECONDS="4")
    with Server(tmp_path_factory.mktemp("recovery"), env) as running:
        yield running


@pytest.fixture
def server(doomed_server):
    return doomed_server if doomed_server.is_running else doomed_server.start()


@pytest.fixture
def client(server, provider):
    return Client(server.url, server.token).new_workspace()


@pytest.fixture
def release():
    event = threading.Event()
    yield event
    event.set()


def stall_once(provider, release):
    """The next embedding call hangs. Returns an event that tells when it has come."""
    reached = threading.Event()

    def hang(_inputs):
        if not reached.is_set():
            reached.set()
            release.wait(120)

    provider.before_embedding = hang
    return reached


def test_a_worker_killed_while_embedding_indexes_the_document_once(
    server, client, provider, release
):
    reached = stall_once(provider, release)
    job = client.submit(FACT)["job"]
    assert reached.wait(120)
    os.kill(server.worker_pid(), signal.SIGKILL)
    job = client.finished(job)
    assert (job["status"], job["attempts"]) == ("SUCCEEDED", 2)
    assert len(client.search("warranty")) == 1


def test_a_stalled_worker_cannot_commit_a_job_that_was_taken_over(
    server, client, provider, release
):
    reached = stall_once(provider, release)
    job = client.submit(FACT)["job"]
    assert reached.wait(120)
    with psycopg.connect(server.owner_database_url) as connection:
        expire = "UPDATE jobs SET due_at = now(), lease_id = NULL WHERE id = %s"
        connection.execute(expire, [job["id"]])
    assert client.finished(job)["attempts"] == 2
    release.set()
    wait_for(lambda: re.search(f'"lease_lost".*"job_id":"{job["id"]}"', server.log))
    assert len(client.search("warranty")) == 1


def test_cancelling_or_deleting_stops_a_job_in_mid_ingestion(client, provider, release):
    reached = stall_once(provider, release)
    job = client.submit(FACT)["job"]
    assert reached.wait(120)
    assert ok(client.get(f"ingestion-jobs/{job['id']}"))["stage"] == "EMBEDDING"
    assert ok(client.post(f"ingestion-jobs/{job['id']}/cancel"))["status"] == "CANCELLED"
    document = f"documents/{job['document_id']}"
    assert ok(client.get(document))["error"]["code"] == "CANCELLED"
    again = client.finished(ok(client.post(f"{document}/ingestion-jobs")))
    assert client.post(f"ingestion-jobs/{again['id']}/cancel").status_code == 409

    reached = stall_once(provider, release)
    doomed = client.submit("The warranty is void.")["job"]
    assert reached.wait(120)
    ok(client.delete(f"documents/{doomed['document_id']}"))
    release.set()
    assert client.finished(doomed)["status"] == "CANCELLED"
    assert client.found("warranty") == [job["document_id"]]


def test_a_provider_that_never_answers_fails_the_job(tmp_path, provider, release):
    provider.before_embedding = lambda _inputs: not release.wait(120)
    with (
        Server(tmp_path, provider.env(CITEWELL_EMBEDDING_TIMEOUT_SECONDS="0.2")) as server,
        psycopg.connect(server.owner_database_url, autocommit=True) as database,
    ):
        client = Client(server.url, server.token).new_workspace()
        job = client.submit(FACT)["job"]

        def ended():
            # Only the first pause between attempts is sat out.
            skip = "UPDATE jobs SET due_at = now() WHERE status = 'QUEUED' AND attempts > 1"
            database.execute(skip)
            return ok(client.get(f"ingestion-jobs/{job['id']}"))["finished_at"]

        wait_for(ended, "the job to end")
        job = client.finished(job)
    assert (job["status"], job["attempts"]) == ("FAILED", 5)
    assert "did not answer in time" in job["error"]["message"]


@pytest.fixture
def lost_messages(database):
    database.execute(
        "CREATE FUNCTION lose() RETURNS trigger LANGUAGE plpgsql AS"
        " $$ BEGIN RETURN CASE WHEN nextval('sent') > 8 THEN NEW END; END $$;"
        " CREATE SEQUENCE sent; GRANT ALL ON sent TO PUBLIC;"
        " CREATE TRIGGER lose BEFORE INSERT ON dramatiq.queue"
        " FOR EACH ROW EXECUTE FUNCTION lose()"
    )
    yield
    database.execute("DROP FUNCTION lose CASCADE; DROP SEQUENCE sent")


@pytest.mark.parametrize("victim", ["everything", "database", "messages"])
def test_each_accepted_document_is_indexed_exactly_once(
    server, client, provider, release, victim, request
):
    reached = stall_once(provider, release)
    documents = [{"text": f"Invoice number {n} is paid."} for n in range(90)]
    if victim == "messages":
        request.getfixturevalue("lost_messages")
    items = ok(client.post("document-batches", {"documents": documents}))["items"]
    assert reached.wait(120)
    if victim == "everything":
        server.kill()
        server.start()
    elif victim == "database":
        before = server.postgres_pid()
        os.kill(before, signal.SIGKILL)
        wait_for(lambda: server.postgres_pid() != before and client.get("").is_success)
    release.set()
    assert {client.finished(item["job"])["status"] for item in items} == {"SUCCEEDED"}
    for strategy in ("KEYWORD", "SEMANTIC"):
        found = client.found("invoice", limit=100, strategy=strategy)
        assert sorted(found) == sorted(item["document"]["id"] for item in items)


def test_a_job_that_keeps_killing_its_worker_fails(server, client, provider, release):
    reached = stall_once(provider, release)
    job = client.submit(FACT)["job"]
    assert reached.wait(120)
    with psycopg.connect(server.owner_database_url) as connection:
        spent = "UPDATE jobs SET due_at = now(), lease_id = NULL, crashes = 4 WHERE id = %s"
        connection.execute(spent, [job["id"]])
    assert client.finished(job)["error"]["code"] == "WORKER_CRASHED"
    assert ok(client.get(f"documents/{job['document_id']}"))["status"] == "FAILED"


def test_a_run_killed_before_its_first_word_is_answered(server, client, provider, release):
    client.add(FACT)
    reached = stall_once(provider, release)
    path = f"conversations/{client.new_conversation()}/messages"
    with client.stream("POST", path, QUESTION) as response:
        assert reached.wait(120)
        os.kill(server.worker_pid(), signal.SIGKILL)
        events = list(read_events(response))
    assert [event["type"] for event in events].count("run.started") == 1
    assert events[-1]["outcome"] == "ANSWERED"


def test_a_run_cut_off_by_a_power_cut_ends_with_its_text_kept(server, client, provider, release):
    provider.script = ["Three", release]
    client.add(FACT)
    before = client.search("warranty")
    path = f"conversations/{client.new_conversation()}"
    with client.stream("POST", f"{path}/messages", QUESTION) as response:
        events = read_events(response)
        _, delta = next(events), next(events)
    server.kill()
    server.start()
    resumed = f"{path}/events?run_id={delta['run_id']}"
    [failed] = client.events("GET", resumed, headers={"Last-Event-ID": str(delta["sequence"])})
    assert failed["error"]["code"] == "RUN_INTERRUPTED"
    assert client.ended_run(delta["run_id"])["answer"]["content"] == "Three"
    assert client.search("warranty") == before
