"""Requests on a socket are their HTTP operations, and a conversation's channel is its run log."""

import json
import threading
from uuid import uuid4

from app.live.description import described
from app.live.session import TYPES
from tests.support.api import ok
from tests.support.people import new_person
from tests.support.sockets import Socket

QUESTION = "When did the bridge open?"


def test_a_question_is_asked_once_and_its_events_are_those_of_the_stream(owner, database):
    owner.add("The bridge opened in 1932.")
    person = new_person(owner)
    conversation = person.new_conversation()
    channel, path = f"conversation:{conversation}", f"conversations/{conversation}"
    asked = {"conversation_id": conversation, "content": QUESTION}
    with Socket(person) as socket:
        assert socket.subscribe(channel)["sequence"] == 0
        run = socket.ok("message.send", asked, idempotency_key="once")
        pushed = socket.until("response.completed")
        events = person.events("GET", f"{path}/events?run_id={run['id']}")
        assert pushed == [{"type": e["type"], "channel": channel, "payload": e} for e in events]

        again = socket.request("message.send", asked, idempotency_key="once")
        assert (again["replayed"], again["payload"]["id"]) == (True, run["id"])
        over_http = person.post(f"{path}/messages", {"content": QUESTION}, key="once")
        assert ok(over_http)["id"] == run["id"]
        other = {**asked, "content": "Why?"}
        assert socket.refusal("message.send", other, idempotency_key="once") == (
            "IDEMPOTENCY_CONFLICT"
        )
        assert socket.refusal("message.send", asked) == "IDEMPOTENCY_KEY_REQUIRED"

        assert socket.refusal("subscribe", {"channel": channel}) == "ALREADY_SUBSCRIBED"
        socket.ok("unsubscribe", {"channel": channel})
        second = person.ask(QUESTION, conversation)
        socket.ok("ping")
        assert socket.pushed == []
        assert not socket.subscribe(channel, after=1)["trimmed"]
        resumed = socket.until("response.completed", run_id=second["run_id"])
        sequences = [event["payload"]["sequence"] for event in resumed]
        assert sequences == list(range(2, second["sequence"] + 1))
    database.execute("DELETE FROM run_events WHERE run_id = %s AND sequence = 1", [run["id"]])
    with Socket(person) as socket:
        assert socket.subscribe(channel, after=0)["trimmed"]
    audited = [e for e in owner.items("audit-events") if e["resource_id"] == run["id"]]
    assert [event["details"]["operation"] for event in audited] == ["sendMessage"]


def test_an_answer_is_cancelled(remote, provider):
    remote.add("The bridge opened in 1932.")
    provider.script = ["In", release := threading.Event(), " 1932 [1]."]
    conversation = remote.new_conversation()
    with Socket(remote) as socket:
        socket.subscribe(f"conversation:{conversation}")
        run = socket.send_message(conversation, QUESTION)
        socket.until("response.delta")
        assert socket.ok("message.cancel", {"run_id": run["id"]})["status"] == "CANCELLED"
        socket.until("run.cancelled")
    release.set()


def test_what_is_hidden_is_not_found_and_the_denial_is_recorded(owner, admin):
    conversation, project, member = owner.new_conversation(), owner.new_project(), owner.new_key()
    foreign = admin.new_workspace().new_project("WORKSPACE")
    with Socket(member) as socket:
        for channel in (f"conversation:{conversation}", f"project:{project}", f"project:{foreign}"):
            assert socket.refusal("subscribe", {"channel": channel}) == "NOT_FOUND"
        for id_ in (conversation, str(uuid4()), f"{conversation}/forks", ""):
            asked = {"conversation_id": id_, "content": 5}
            assert socket.refusal("message.send", asked, idempotency_key="a") == "NOT_FOUND"
    denied = [
        (event["details"]["operation"], event["resource_id"])
        for event in owner.items("audit-events", outcome="DENIED")
    ]
    assert len(denied) == 7
    expected = {("streamEvents", conversation), ("sendMessage", conversation)}
    assert {("getProject", project), *expected} <= set(denied)


def test_a_malformed_frame_is_told_its_fault_and_the_socket_goes_on(owner):
    conversation = owner.new_conversation()

    def frame(kind, payload=None, **more):
        return json.dumps({"id": 7, "type": kind, "payload": payload, **more})

    def question(**fields):
        payload = {"conversation_id": conversation, "content": "A", **fields}
        return frame("message.send", payload, idempotency_key="a")

    faults = {
        b"{}": (None, "frame: must be text"),
        "{": (None, "frame: is not valid JSON"),
        "[" * 100_000: (None, "frame: is not valid JSON"),
        "[]": (None, "frame: must be a JSON object"),
        '{"type": "ping"}': (None, "id: must be"),
        '{"id": 7}': (7, "type: Field required"),
        frame("pong"): (7, "type: must be one of"),
        frame("ping", []): (7, "payload: "),
        frame("ping", token="a"): (7, "token: is not a field"),
        frame("ping", idempotency_key="\0"): (7, "idempotency_key: holds a NUL"),
        frame("subscribe"): (7, "channel: Field required"),
        frame("subscribe", {"channel": "project:\ud800"}): (7, "channel: "),
        frame("subscribe", {"channel": "workspace", "after": -1}): (7, "after: "),
        frame("subscribe", {"channel": "workspace", "after": 2**53 - 1}): (7, "after: is a"),
        frame("subscribe", {"channel": f"conversation:{conversation}", "after": 2**40}): (7, "aft"),
        frame("message.cancel", {}): (7, "run_id: is required"),
        question(content=" "): (7, "content: "),
        question(colour="red"): (7, "colour: Extra"),
        question(sensitivity=float("nan")): (7, "sensitivity: must be a finite"),
    }
    with Socket(owner) as socket:
        for sent, (id_, start) in faults.items():
            reply = socket.exchange(sent)
            assert (reply["id"], reply["error"]["code"]) == (id_, "VALIDATION_FAILED")
            assert reply["error"]["message"].startswith(start), reply
        socket.connection.send(" " * (2**20 + 1))
        assert socket.close_code() == 1009


def test_the_description_is_served_and_has_every_request(admin):
    assert ok(admin.get("/asyncapi.json")) == described()
    assert tuple(described()["operations"]) == (*TYPES, "push")
    assert ".yaml" not in json.dumps(described())
