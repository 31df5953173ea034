"""What is recorded, and how it is filtered, paged and exported."""

import json
from uuid import uuid4

import httpx2
import pytest

from tests.support.api import ok, refusal, validator
from tests.support.server import wait_for

INSTANCE_EVENTS = "/v1/instance/audit-events"


def exported(client, path="audit-events", **filters):
    response = client.get(f"{path}/export", **filters)
    assert response.headers["Content-Type"] == "application/x-ndjson", response.text
    events = [json.loads(line) for line in response.text.splitlines()]
    for event in events:
        validator("#/components/schemas/AuditEvent").validate(event)
    return events


def test_the_life_of_a_key_and_a_document_is_recorded_without_their_text(remote):
    key = remote.new_key("CURATOR")
    principal_id = key.principal_id
    document_id = key.add("The vault code is zebra.", title="Giraffe", external_id="okapi")
    ok(key.get(f"documents/{document_id}/text"))
    assert key.get(f"documents/{document_id}/content").is_success
    trace_id = ok(key.post("retrieval/query", {"text": "vault walrus"}))["trace_id"]
    assert key.ask("What is the vault code?")["outcome"] == "ANSWERED"
    ok(key.delete(f"documents/{document_id}"))
    ok(remote.delete(f"api-keys/{key.key_id}"))

    events = exported(remote)

    def about(resource_id):
        return [event for event in events if event["resource_id"] == resource_id]

    created, revoked = about(key.key_id)
    assert (created["details"]["role"], revoked["action"]) == ("CURATOR", "API_KEY_MANAGE")
    assert [(event["action"], event["principal_id"]) for event in about(document_id)] == [
        (f"DOCUMENT_{verb}", principal_id) for verb in ("WRITE", "READ", "READ", "DELETE")
    ]
    assert [event["details"]["document_ids"] for event in about(trace_id)] == [[document_id]]
    assert [event["action"] for event in events].count("RETRIEVAL_QUERY") == 2
    calls = [event["details"] for event in events if event["action"] == "PROVIDER_CALL"]
    assert {(call["provider"], call["model"], call["sensitivity"]) for call in calls} >= {
        ("embedding", "hashed-words", "INTERNAL"),
        ("chat", "scripted", "INTERNAL"),
    }
    secrets = ("vault", "zebra", "Giraffe", "okapi", "walrus", "It is so", key.token)
    assert not [text for text in secrets if text in json.dumps(events)]
    assert ok(remote.post("audit-events/verify", {}))["intact"]


def test_a_denial_is_recorded_although_its_request_rolls_back(owner):
    member = owner.new_key("MEMBER", "INTERNAL")
    batch = [{"text": "Allowed."}, {"text": "Too high.", "sensitivity": "RESTRICTED"}]
    response = member.post("document-batches", {"documents": batch})
    assert refusal(response) == (403, "FORBIDDEN")
    assert owner.items("documents") == []
    [event] = owner.items("audit-events", request_id=response.headers["X-Request-ID"])
    assert (event["outcome"], event["details"]["reason"]) == ("DENIED", "ABOVE_CLEARANCE")
    assert event["principal_id"] == member.principal_id
    assert ok(owner.post("audit-events/verify", {}))["intact"]


def test_the_list_and_the_export_take_the_same_filters(owner):
    viewer, document_id = owner.new_key("VIEWER"), owner.add("Hello.")
    ok(viewer.get(f"documents/{document_id}/text"))
    viewer.delete(f"documents/{document_id}")
    viewer.search("hello")
    events = owner.items("audit-events")[::-1]
    write, read, denial, search = events[-4:]
    for filters, expected in [
        ({"action": "DOCUMENT_READ"}, [read]),
        ({"action": "NO_SUCH_ACTION"}, []),
        ({"outcome": "DENIED"}, [denial]),
        ({"principal_id": viewer.principal_id}, [read, denial, search]),
        ({"resource_id": document_id, "outcome": "ALLOWED"}, [write, read]),
        ({"request_id": search["request_id"]}, [search]),
        ({"created_before": read["created_at"]}, events[:-3]),
        (
            {"created_after": write["created_at"], "created_before": search["created_at"]},
            [read, denial],
        ),
        ({"created_before": "0001-01-01T00:00:00+23:59"}, []),
        ({"created_after": "9999-12-31T23:59:59-23:59"}, []),
    ]:
        assert owner.items("audit-events", limit=1, **filters) == expected[::-1], filters
        assert exported(owner, **filters) == expected, filters


@pytest.mark.parametrize("path", ["audit-events", "audit-events/export"])
def test_a_bad_filter_is_refused(owner, path):
    for bad in ({"outcome": "MAYBE"}, {"created_after": "2026-01-01T00:00"}, {"actoin": "A"}):
        assert refusal(owner.get(path, **bad)) == (422, "VALIDATION_FAILED")


def test_exports_and_verifications_are_themselves_recorded(owner):
    auditor = owner.new_key("AUDITOR")
    count = ok(auditor.post("audit-events/verify", {}))["event_count"]
    assert [event["details"] for event in exported(auditor, action="AUDIT_READ")] == [
        {"operation": "verifyAuditEvents", "event_count": count, "problem_count": 0},
        {"operation": "exportAuditEvents", "filters": ["action"]},
    ]


def test_the_instances_own_log_is_the_administrators_alone(admin, owner):
    key = owner.new_key("OWNER")
    for response in (
        key.get(INSTANCE_EVENTS),
        key.get(f"{INSTANCE_EVENTS}/export"),
        key.post(f"{INSTANCE_EVENTS}/verify", {}),
        key.post("/v1/instance/audit-logs/verify", {}),
    ):
        assert refusal(response) == (403, "FORBIDDEN")
    denials = exported(admin, INSTANCE_EVENTS, principal_id=key.principal_id)
    assert [event["outcome"] for event in denials] == ["DENIED"] * 4
    [creation] = admin.items(INSTANCE_EVENTS, resource_id=owner.workspace_id)
    assert creation["action"] == "WORKSPACE_CREATE"
    assert admin.items(INSTANCE_EVENTS, resource_id=key.key_id) == []
    assert ok(admin.post(f"{INSTANCE_EVENTS}/verify", {}))["intact"]


@pytest.fixture
def bulky(owner, database):
    """More events than the sockets between server and client can hold, all of one moment."""
    count, marker = 12_500, str(uuid4())
    database.execute(
        "INSERT INTO audit_events (workspace_id, id, created_at, action, outcome, details)"
        " SELECT %s, gen_random_uuid(), now(), %s, 'ALLOWED',"
        " jsonb_build_object('padding', repeat('x', 6000)) FROM generate_series(1, %s)",
        [owner.workspace_id, marker, count],
    )
    yield count
    database.execute("DELETE FROM audit_events WHERE action = %s", [marker])


def test_an_export_has_every_event_once_and_ends_where_it_began(owner, bulky):
    with owner.stream("GET", "audit-events/export") as response:
        owner.new_key()
        events = [json.loads(line) for line in response.iter_lines()]
    assert len({event["id"] for event in events}) == len(events) == bulky + 2
    assert events[-1]["action"] == "AUDIT_READ"


def test_a_stalled_export_holds_no_transaction_and_ends_with_its_key(owner, bulky, database):
    auditor, lines = owner.new_key("AUDITOR"), []
    readers = "SELECT FROM pg_locks WHERE relation = 'audit_events'::regclass"
    with auditor.stream("GET", "audit-events/export") as response:
        stream = response.iter_lines()
        next(stream)
        wait_for(lambda: not database.execute(readers).rowcount, "the export to let go")
        ok(owner.delete(f"api-keys/{auditor.key_id}"))
        with pytest.raises(httpx2.RemoteProtocolError):
            lines.extend(stream)
    assert len(lines) < bulky
    assert json.loads(lines[-1])["error"]["code"] == "UNAUTHENTICATED"
