import json
from contextlib import closing
from itertools import islice

import pytest

import citewell
from tests.app.cli.relay import hang_up, head

QUESTION = "How much paid leave do staff get?"


@pytest.fixture
def conversation(owner):
    owner.add("Staff get 25 days of paid leave each year.")
    return owner.new_conversation()


def first_event_then(*more):
    def fault(response):
        first = next(part for part in response.content.split(b"\r\n\r\n") if b"data:" in part)
        yield head(200, "text/event-stream") + first.split(b"\n\n")[0] + b"\n\n"
        for data in more:
            yield f"data: {json.dumps(data)}\n\n".encode()

    return fault


def test_a_dropped_answer_is_asked_once_and_resumed(relayed, relay, conversation, pauses):
    relay.spoil("/messages", hang_up, first_event_then("from a newer server"))
    relay.spoil("/events", first_event_then())
    events = []
    answer = relayed.ask(conversation, content=QUESTION, on_event=events.append)
    assert "25 days" in answer["citations"][0]["quote"]
    resumed = [int(request.headers["Last-Event-ID"]) for request in relay.seen("/events")]
    assert resumed == [event["sequence"] for event in events[:2]]
    assert events == list(relayed.stream_events(conversation, run_id=answer["run_id"]))
    assert len(list(relayed.iter_messages(conversation))) == 2


def test_stored_events_start_where_the_caller_left_off(workspace, conversation):
    run = workspace.send_message(conversation, content=QUESTION)
    first, *rest = workspace.stream_events(conversation, run_id=run["id"])
    with closing(workspace.stream_events(conversation, last_event_id=first["sequence"])) as live:
        assert list(islice(live, len(rest))) == rest
    end = rest[-1]["sequence"]
    assert list(workspace.stream_events(conversation, run_id=run["id"], last_event_id=end)) == []


def test_a_failed_run_and_a_lost_stream_raise(relayed, relay, conversation, pauses):
    error = {"code": "RUN_INTERRUPTED", "message": "It broke off.", "request_id": "r"}
    failed = {"type": "run.failed", "sequence": 9, "run_id": "", "error": error}
    relay.spoil("/messages", first_event_then(failed))
    with pytest.raises(citewell.RunFailed, match="RUN_INTERRUPTED"):
        relayed.ask(conversation, content=QUESTION)

    relay.spoil("/messages", *[lambda _: iter([head(200, "text/event-stream")])] * 4)
    with pytest.raises(citewell.NotConnected, match="STREAM_LOST"):
        relayed.ask(conversation, content=QUESTION)
