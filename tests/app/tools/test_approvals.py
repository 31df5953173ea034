import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from tests.support.api import ok, refusal
from tests.support.server import wait_for


def test_twenty_racing_decisions_give_one_side_effect(remote, endpoint):
    tool_id = remote.new_tool(endpoint.url, "WRITE")
    call = remote.call_tool()
    shown = remote.get(f"approvals/{call['approval_id']}")
    bound = [ok(shown)[name] for name in ("tool_id", "tool_version", "input", "destination")]
    assert (bound, endpoint.requests) == ([tool_id, 1, {"title": "A"}, endpoint.address], [])
    with ThreadPoolExecutor(20) as pool:
        tags = [shown.headers["ETag"], "*"] * 10
        replies = list(pool.map(lambda tag: remote.decide(call["approval_id"], etag=tag), tags))
    assert sorted(reply.status_code for reply in replies)[:2] == [200, 409]
    assert (remote.ended_call(call)["status"], len(endpoint.requests)) == ("SUCCEEDED", 1)


def test_a_write_is_its_requesters_to_decide_and_to_remember(remote, endpoint):
    tool_id = remote.new_tool(endpoint.url, "WRITE")
    member, project_id = remote.new_key(), remote.new_project("WORKSPACE")
    first, second = (member.new_conversation(project_id=project_id) for _ in "12")

    def status(conversation_id):
        return member.call_tool(conversation_id=conversation_id)["status"]

    call = member.call_tool(conversation_id=first)
    assert refusal(remote.decide(call["approval_id"])) == (404, "NOT_FOUND")
    ok(member.decide(call["approval_id"], remember="CONVERSATION"))
    assert [status(first), status(None)] == ["QUEUED", "AWAITING_APPROVAL"]
    ok(member.decide(member.call_tool(conversation_id=second)["approval_id"], remember="PROJECT"))
    third = member.new_conversation(project_id=project_id)
    assert status(third) == "QUEUED"
    ok(member.delete(f"standing-approvals/{member.items('standing-approvals')[0]['id']}"))
    assert [status(third), status(first)] == ["AWAITING_APPROVAL", "QUEUED"]
    ok(remote.patch(f"tools/{tool_id}", {"description": "Now it mails everyone."}))
    assert status(first) == "AWAITING_APPROVAL"
    for call in member.items("tool-runs"):
        if call["status"] != "AWAITING_APPROVAL":
            member.ended_call(call)


def test_a_consequential_call_takes_an_admin_every_time_and_perhaps_a_second(remote, endpoint):
    remote.new_tool(endpoint.url, "CONSEQUENTIAL")
    member, admin = remote.new_key(), remote.new_key("ADMIN")
    call = member.call_tool(conversation_id=member.new_conversation())
    assert refusal(member.decide(call["approval_id"])) == (403, "FORBIDDEN")
    assert admin.decide(call["approval_id"], remember="CONVERSATION").status_code == 422
    ok(admin.decide(call["approval_id"]))
    assert member.ended_call(call)["status"] == "SUCCEEDED"

    ok(remote.request("PUT", "tool-settings", {"second_person": True}))
    own = admin.call_tool()
    refused = admin.decide(own["approval_id"])
    assert refused.json()["error"]["details"]["reason"] == "SECOND_PERSON_REQUIRED"
    ok(remote.decide(own["approval_id"], "REJECT", reason="Not today."))
    assert (admin.ended_call(own)["status"], len(endpoint.requests)) == ("REJECTED", 1)


@pytest.mark.parametrize(
    ("change", "code"), [({"trusted": True}, "TOOL_CHANGED"), ({"enabled": False}, "FORBIDDEN")]
)
def test_an_approval_does_not_cover_a_tool_that_has_changed(remote, endpoint, change, code):
    tool_id = remote.new_tool(endpoint.url, "WRITE")
    call = remote.call_tool()
    ok(remote.patch(f"tools/{tool_id}", change))
    ok(remote.decide(call["approval_id"]))
    assert (remote.ended_call(call)["error"]["code"], endpoint.requests) == (code, [])


@pytest.mark.parametrize("demoted", ["requester", "approver"])
def test_rights_are_checked_again_at_execution(remote, remote_server, endpoint, demoted):
    remote.new_tool(endpoint.url, "CONSEQUENTIAL")
    people = {"requester": remote.new_key(), "approver": remote.new_key("ADMIN")}
    call = people["requester"].call_tool()
    with psycopg.connect(remote_server.owner_database_url) as database:
        # While this is held, the worker cannot look up anyone's rights.
        database.execute("LOCK TABLE principals IN ACCESS EXCLUSIVE MODE")
        ok(people["approver"].decide(call["approval_id"]))
        database.execute(
            "UPDATE members SET role = 'VIEWER' WHERE principal_id ="
            " (SELECT principal_id FROM api_keys WHERE id = %s)",
            [people[demoted].key_id],
        )
    assert (people["requester"].ended_call(call)["status"], endpoint.requests) == ("FAILED", [])


def test_an_approval_expires(remote, remote_server, endpoint):
    remote.new_tool(endpoint.url, "WRITE")
    call = remote.call_tool()
    with psycopg.connect(remote_server.owner_database_url, autocommit=True) as database:
        database.execute(
            "UPDATE approvals SET expires_at = now() WHERE tool_run_id = %s", [call["id"]]
        )
        assert refusal(remote.decide(call["approval_id"])) == (409, "APPROVAL_ENDED")
        database.execute("UPDATE jobs SET due_at = now() WHERE subject_id = %s", [call["id"]])
    assert (remote.ended_call(call)["status"], endpoint.requests) == ("EXPIRED", [])


def test_a_killed_worker_leaves_a_side_effect_unknown_and_repeats_a_read(
    remote, remote_server, endpoint
):
    remote.new_tool(f"{endpoint.url}/write", "WRITE")
    remote.new_tool(f"{endpoint.url}/read", name="look_up")
    release = threading.Event()
    endpoint.reply = lambda _: release.wait(120) and (200, {})
    write, read = remote.call_tool(), remote.call_tool("look_up")
    ok(remote.decide(write["approval_id"]))
    wait_for(lambda: len(endpoint.requests) == 2)
    os.kill(remote_server.worker_pid(), signal.SIGKILL)
    release.set()
    assert [remote.ended_call(call)["status"] for call in (write, read)] == ["UNKNOWN", "SUCCEEDED"]
    assert sorted(request.path for request in endpoint.requests) == ["/read", "/read", "/write"]


@pytest.mark.parametrize(("http_status", "status"), [(504, "UNKNOWN"), (400, "FAILED")])
def test_a_write_that_fails_is_not_sent_again(remote, endpoint, http_status, status):
    remote.new_tool(endpoint.url, "WRITE")
    endpoint.reply = lambda _: (http_status, {})
    call = remote.call_tool()
    ok(remote.decide(call["approval_id"]))
    assert (remote.ended_call(call)["status"], len(endpoint.requests)) == (status, 1)
