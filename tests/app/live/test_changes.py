"""Documents and approvals, on the channels of projects and of the workspace."""

import psycopg

from tests.support.api import ok
from tests.support.server import wait_for
from tests.support.sockets import Socket


def told(events):
    return [(e["type"].partition(".")[2], e["payload"]["document_id"]) for e in events]


def test_a_documents_life_is_pushed_on_its_own_channel_and_can_be_resumed(owner):
    project = owner.new_project()
    channel = f"project:{project}"
    with Socket(owner) as socket, Socket(owner) as outside:
        start = socket.subscribe(channel, presence=False)["sequence"]
        outside.subscribe("workspace", presence=False)
        owner.attach(owner.new_conversation(), "private.txt", b"No part of the library.")
        bad = owner.upload("bad.pdf", b"%PDF-1.7 broken", project_id=project)["id"]
        good = owner.add("The bridge opened in 1932.", project_id=project)
        ok(owner.patch(f"documents/{good}", {"project_id": None}))
        events = socket.until("document.changed")
        life = [("created", bad), ("failed", bad), ("created", good), ("ready", good)]
        assert told(events) == [*life, ("changed", good)]
        assert told(outside.until("document.changed")) == [("changed", good)]
        for place, after in ((0, start), (3, events[2]["payload"]["sequence"])):
            socket.ok("unsubscribe", {"channel": channel})
            socket.subscribe(channel, after=after, presence=False)
            assert socket.until("document.changed") == events[place:]
        ok(owner.delete(f"documents/{good}"))
        assert told(outside.until("document.deleted")) == [("deleted", good)]


def test_a_hidden_document_gives_no_event_even_once_it_is_erased(owner, database):
    member, auditor = owner.new_key(), owner.new_key("AUDITOR", "RESTRICTED")
    only_owner = {"principal_ids": [owner.principal_id]}
    fields = [{"sensitivity": "RESTRICTED"}, {"readers": only_owner}, {}, {}]
    *_, closed, shown = ids = owner.add_all([{"text": "A text.", **more} for more in fields])
    ok(owner.patch(f"documents/{closed}", {"readers": only_owner}))
    with Socket(member) as live, Socket(member) as later, Socket(auditor) as unread:
        live.subscribe("workspace", after=0, presence=False)
        unread.subscribe("workspace", after=0, presence=False)
        assert told(live.until("document.ready")) == [("created", shown), ("ready", shown)]
        for id_ in ids:
            ok(owner.delete(f"documents/{id_}"))
        assert told(live.until("document.deleted")) == [("deleted", shown)]
        rows = "SELECT FROM documents WHERE workspace_id = %s"
        wait_for(lambda: not database.execute(rows, [owner.workspace_id]).rowcount)
        later.subscribe("workspace", after=0, presence=False)
        assert told(later.until("document.deleted")) == [("deleted", shown)]
        unread.ok("ping")
        assert unread.pushed == []


def test_a_slow_writer_holds_up_no_other_and_is_not_skipped(owner, server):
    slow, quick = owner.add_all([{"text": "One."}, {"text": "Two."}])
    with psycopg.connect(server.owner_database_url) as writer, Socket(owner) as socket:
        socket.subscribe("workspace", presence=False)
        writer.execute("SELECT set_config('citewell.workspace_id', %s, true)", [owner.workspace_id])
        writer.execute("UPDATE documents SET revision = revision + 1 WHERE id = %s", [slow])
        ok(owner.patch(f"documents/{quick}", {"source": "quick"}))
        [first] = socket.until("document.changed")
        writer.commit()
        socket.ok("unsubscribe", {"channel": "workspace"})
        socket.subscribe("workspace", after=first["payload"]["sequence"], presence=False)
        assert told([first, socket.until("document.changed")[0]]) == [
            ("changed", quick),
            ("changed", slow),
        ]


def test_approvals_reach_those_who_may_see_them_and_are_decided(remote, endpoint):
    remote.new_tool(endpoint.url, "CONSEQUENTIAL")
    remote.new_tool(endpoint.url, "WRITE", name="note")
    project = remote.new_project("WORKSPACE")
    asker, other = remote.new_key(), remote.new_key()
    with Socket(asker) as asking, Socket(remote) as admin, Socket(other) as bystander:
        asking.subscribe(f"project:{project}", presence=False)
        for socket in (admin, bystander):
            socket.subscribe("workspace", presence=False, documents=False)
        remote.add("It is not announced.")
        asker.call_tool("note")
        call = asker.call_tool(conversation_id=asker.new_conversation(project_id=project))
        named = {"approval_id": call["approval_id"]}
        for socket in (asking, admin):
            assert len(socket.until("approval.required", **named)) == 1

        decision = {**named, "decision": "APPROVE"}
        for socket, etag, code in (
            (bystander, "*", "NOT_FOUND"),
            (asking, "*", "FORBIDDEN"),
            (admin, "", "VERSION_REQUIRED"),
            (admin, '"9"', "VERSION_MISMATCH"),
        ):
            headers = {"idempotency_key": "a", "if_match": etag}
            assert socket.refusal("approval.decide", decision, **headers) == code
        reply = admin.request("approval.decide", decision, idempotency_key="a", if_match='"1"')
        assert (reply["payload"]["status"], reply["etag"]) == ("APPROVED", '"2"')
        for socket in (asking, admin):
            assert len(socket.until("approval.resolved", **named)) == 1
        assert asker.ended_call(call)["status"] == "SUCCEEDED"
        own = other.call_tool("note")["approval_id"]
        assert len(bystander.until("approval.required", approval_id=own)) == 1
