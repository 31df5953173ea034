"""Separate processes on external services, behind PgBouncer in transaction mode."""

import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from app.migrations import prepare_database
from infra.errors import StartupError
from tests.support.api import Client, read_events
from tests.support.cluster import TOKEN, running_cluster
from tests.support.server import CITEWELL, wait_for

LEAVE = "Staff get 25 days of paid leave each year."
QUESTION = "How many days of paid leave do staff get?"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, shared_provider):
    folder = tmp_path_factory.mktemp("cluster")
    with running_cluster(folder, shared_provider.env(), pooled=True) as running:
        # As on a platform that starts everything at once.
        running.api, running.worker = running.start("api"), running.start("worker")
        wait_for(lambda: "citewell migrate" in running.api.log_file.read_text(), "the hint")
        migration = running.run("migrate")
        assert migration.returncode == 0, migration.stderr
        running.api.await_ready()
        yield running
    assert not (folder / "unused").exists()


@pytest.fixture
def admin(cluster, provider):
    return Client(cluster.api.url, TOKEN)


def test_tenants_that_share_server_connections_see_only_their_own(admin):
    def work(number):
        tenant = admin.new_workspace().new_key()
        document = tenant.upload("leave.txt", f"{LEAVE} Marker{number}x.".encode())
        assert {tuple(tenant.found("paid leave")) for _ in range(8)} == {(document["id"],)}
        return tenant.ask(QUESTION)["citations"][0]["source"]["document_id"] == document["id"]

    with ThreadPoolExecutor(4) as threads:
        assert all(threads.map(work, range(4)))


def test_readiness_names_the_service_that_is_away(cluster):
    def complaint():
        answer = cluster.api.readiness()
        assert answer.is_success or (answer.status_code, answer.headers["Retry-After"]) == (
            503,
            "2",
        )
        return answer.json().get("error", {}).get("message", "")

    cluster.redis.stop()
    cluster.s3_link.up = False
    wait_for(lambda: "the broker or the file store" in complaint(), "both to be missed")
    cluster.redis.start()
    cluster.s3_link.up = True
    cluster.api.await_ready()


def test_stopping_lets_an_answer_and_its_stream_end(cluster, admin, provider):
    tenant, gate = admin.new_workspace(), Event()
    tenant.add(LEAVE)
    provider.script = ["Staff get ", gate, "25 days [1]."]
    path = f"conversations/{tenant.new_conversation()}/messages"
    with tenant.stream("POST", path, {"content": QUESTION}) as response:
        events = read_events(response)
        next(event for event in events if event["type"] == "response.delta")
        for node in (cluster.api, cluster.worker):
            node.process.send_signal(signal.SIGTERM)
        wait_for(lambda: cluster.api.readiness() is None, "new connections to be refused")
        gate.set()
        assert list(events)[-1]["content"] == "Staff get 25 days [1]."
    assert [node.process.wait() for node in (cluster.api, cluster.worker)] == [0, 0]


def test_secrets_are_not_made_up():
    env = {"CITEWELL_DATABASE_URL": "postgresql:///kb"}
    result = subprocess.run([*CITEWELL, "api"], env=env, capture_output=True, text=True)
    assert result.returncode == 1
    assert "Set CITEWELL_SECRET_KEY, CITEWELL_ADMIN_TOKEN" in result.stderr


@pytest.mark.parametrize("password", ["Head@Tail", "Head/Tail"])
def test_a_password_that_breaks_its_url_is_not_printed(password):
    with pytest.raises(StartupError, match="Percent-encode") as refusal:
        prepare_database(f"postgresql://owner:{password}@127.0.0.1/kb", "key")
    assert not re.search("Head|Tail", str(refusal.value))
