"""Every URL that can get an event is that of one of our own receivers."""

import threading
from uuid import uuid4

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from app.settings import load_settings
from infra.errors import StartupError
from tests.support.api import ok, refusal
from tests.support.receiver import Receiver, answer
from tests.support.server import PATIENCE_SECONDS, wait_for


@pytest.fixture(scope="module")
def receiver(shared_receiver):
    return shared_receiver


@pytest.fixture(scope="module")
def server(remote_server):
    return remote_server


@pytest.fixture
def owner(remote):
    return remote


def create(owner, endpoint, **fields):
    return ok(owner.post("webhooks", {"url": endpoint.url, **fields}), 201)


def deliveries(owner, webhook, **filters):
    return owner.items(f"webhooks/{webhook['id']}/deliveries", **filters)


def ended(owner, webhook):
    wait_for(lambda: not deliveries(owner, webhook, status="PENDING"), "the deliveries to end")
    return deliveries(owner, webhook)


def audited(owner):
    events = owner.items("audit-events", action="WEBHOOK_MANAGE")
    return [event for event in events if event["details"]["operation"] == "deliverWebhook"]


def verified(webhook, request):
    return Webhook(webhook["secret"]).verify(request.body, request.headers)


def held_until(released, status):
    def step(handler):
        released.wait(PATIENCE_SECONDS)
        answer(status)(handler)

    return step


def test_the_secret_is_shown_once_and_is_not_stored(owner, receiver, stored_anywhere):
    body = {"url": receiver.endpoint().url}
    webhook = ok(owner.post("webhooks", body, key="same"), 201)
    secret = webhook.pop("secret")
    assert ok(owner.post("webhooks", body, key="same")) == webhook
    assert ok(owner.get(f"webhooks/{webhook['id']}")) == webhook
    assert owner.items("webhooks") == [webhook]
    assert stored_anywhere(secret.removeprefix("whsec_")) == []


def test_a_url_that_is_plainly_refused_is_explained(owner, receiver):
    with Receiver() as unlisted:
        for url, hint in [
            (unlisted.endpoint().url, "CITEWELL_EGRESS_ALLOW"),
            (f"ftp://127.0.0.1:{receiver.port}", "http://"),
            (f"http://2130706433:{receiver.port}", "usual form"),
            (f"http://me:pw@127.0.0.1:{receiver.port}", "password"),
        ]:
            response = owner.post("webhooks", {"url": url})
            assert refusal(response) == (422, "VALIDATION_FAILED")
            assert hint in response.json()["error"]["message"]


def test_a_workspace_has_at_most_ten(owner, receiver):
    endpoint = receiver.endpoint()
    made = [create(owner, endpoint) for _ in range(10)]
    assert refusal(owner.post("webhooks", {"url": endpoint.url})) == (409, "TOO_MANY_WEBHOOKS")
    ok(owner.delete(f"webhooks/{made[0]['id']}"), 204)
    create(owner, endpoint)


def test_a_finished_job_is_announced_signed_and_audited(owner, receiver):
    endpoint, foreign = receiver.endpoint(), receiver.endpoint()
    webhook, other = create(owner, endpoint), create(owner.new_workspace(), foreign)
    job = owner.finished(owner.submit("Private words.", title="Private title")["job"])
    [delivery], [request] = ended(owner, webhook), endpoint.received
    event = verified(webhook, request)
    assert event.keys() == {"type", "timestamp", "data"}
    assert event["type"] == "ingestion_job.succeeded"
    assert event["data"] == {
        "workspace_id": owner.workspace_id,
        "job_id": job["id"],
        "document_id": job["document_id"],
        "version_id": job["version_id"],
        "status": "SUCCEEDED",
        "error_code": None,
    }
    assert request.headers["webhook-id"] == delivery["id"]
    assert (delivery["status"], delivery["attempts"], delivery["http_status"]) == (
        "SUCCEEDED",
        1,
        204,
    )
    assert [event["details"]["delivery_id"] for event in audited(owner)] == [delivery["id"]]
    assert foreign.received == []
    with pytest.raises(WebhookVerificationError):
        verified(other, request)


def test_a_failed_job_is_announced_with_its_code(owner, receiver):
    endpoint = receiver.endpoint()
    webhook = create(owner, endpoint, event_types=["ingestion_job.failed"])
    owner.add("This one succeeds.")
    document = owner.upload("private.pdf", b"%PDF-1.7 broken")
    ended(owner, webhook)
    [request] = endpoint.received
    event = verified(webhook, request)
    assert event["type"] == "ingestion_job.failed"
    assert event["data"]["error_code"] == document["error"]["code"]
    assert b"private" not in request.body


def test_a_retry_is_the_same_message_and_no_answer_is_kept(owner, receiver, stored_anywhere):
    marker = uuid4().hex
    endpoint = receiver.endpoint(answer(500, marker.encode()), lambda _: None, 200)
    webhook = create(owner, endpoint)
    owner.add("Some text.")
    [delivery] = ended(owner, webhook)
    assert (delivery["status"], delivery["attempts"], delivery["error"]) == ("SUCCEEDED", 3, None)
    assert len({(r.headers["webhook-id"], r.body) for r in endpoint.received}) == 1
    assert all(verified(webhook, request) for request in endpoint.received)
    assert [event["details"]["status"] for event in audited(owner)] == ["SUCCEEDED", "PENDING"]
    assert stored_anywhere(marker) == []


def test_the_last_attempt_fails_the_delivery(owner, receiver, database):
    webhook = create(owner, receiver.endpoint(503))
    owner.add("Some text.")
    [delivery] = deliveries(owner, webhook)
    skip = (
        "UPDATE jobs SET attempts = 79, due_at = now() WHERE subject_id = %s AND status = 'QUEUED'"
    )
    wait_for(lambda: database.execute(skip, [delivery["id"]]).rowcount)
    [delivery] = ended(owner, webhook)
    assert (delivery["status"], delivery["http_status"]) == ("FAILED", 503)
    assert audited(owner)[0]["details"]["reason"] == "WEBHOOK_REJECTED"


def test_gone_disables_the_webhook(owner, receiver):
    endpoint = receiver.endpoint(410)
    webhook = create(owner, endpoint)
    owner.add("The first.")
    assert ended(owner, webhook)[0]["error"]["code"] == "WEBHOOK_GONE"
    assert ok(owner.get(f"webhooks/{webhook['id']}"))["status"] == "DISABLED"
    owner.add("The second.")
    assert len(ended(owner, webhook)) == len(endpoint.received) == 1


def test_deleting_a_webhook_stops_its_retries(owner, receiver, database):
    released = threading.Event()
    endpoint = receiver.endpoint(held_until(released, 500))
    webhook = create(owner, endpoint)
    owner.add("Some text.")
    [delivery] = deliveries(owner, webhook)
    wait_for(lambda: endpoint.received)
    ok(owner.delete(f"webhooks/{webhook['id']}"), 204)
    sent = len(endpoint.received)
    released.set()
    cancelled = "SELECT FROM jobs WHERE subject_id = %s AND status = 'CANCELLED'"
    wait_for(lambda: database.execute(cancelled, [delivery["id"]]).rowcount)
    assert len(endpoint.received) == sent


def test_a_redirect_is_followed_only_where_the_guard_allows(owner, receiver):
    with Receiver() as unlisted:
        moved, inner = receiver.endpoint(), unlisted.endpoint()
        followed = create(owner, receiver.endpoint(answer(308, Location=moved.url)))
        refused = create(owner, receiver.endpoint(answer(307, Location=inner.url)))
        owner.add("Some text.")
        assert ended(owner, followed)[0]["status"] == "SUCCEEDED"
        assert verified(followed, moved.received[0])
        assert ended(owner, refused)[0]["error"]["code"] == "EGRESS_REFUSED"
        assert inner.received == []
    assert sorted(event["outcome"] for event in audited(owner)) == ["ALLOWED", "DENIED"]


@pytest.mark.parametrize("location", [None, "http://[", "mailto:a"])
def test_a_redirect_that_would_lose_the_event_is_no_success(owner, receiver, location):
    moved = receiver.endpoint()
    redirect = answer(307, Location=location) if location else answer(302, Location=moved.url)
    webhook = create(owner, receiver.endpoint(redirect))
    owner.add("Some text.")
    error = wait_for(lambda: deliveries(owner, webhook)[0]["error"])
    assert error["code"].startswith(("WEBHOOK_", "EGRESS_"))
    assert moved.received == []
    ok(owner.delete(f"webhooks/{webhook['id']}"))


def test_a_slow_endpoint_leaves_threads_for_other_workspaces(owner, receiver):
    released, neighbour = threading.Event(), owner.new_workspace()
    slow = receiver.endpoint(held_until(released, 200))
    stuck, prompt = create(owner, slow), create(neighbour, receiver.endpoint())
    owner.add_all([{"text": f"Text {number}."} for number in range(12)])
    neighbour.add("Some text.")
    assert ended(neighbour, prompt)[0]["status"] == "SUCCEEDED"
    in_flight = len(slow.received) - sum(d["attempts"] for d in deliveries(owner, stuck))
    released.set()
    assert in_flight <= 3
    assert [delivery["status"] for delivery in ended(owner, stuck)] == ["SUCCEEDED"] * 12


def test_a_bad_allow_list_stops_the_start(monkeypatch):
    monkeypatch.setenv("CITEWELL_EGRESS_ALLOW", "hooks.internal")
    with pytest.raises(StartupError, match="is not host:port"):
        load_settings()
