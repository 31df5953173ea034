import json
import os
import threading
from uuid import uuid4

from tests.app.cli.harness import finish
from tests.app.cli.relay import hang_up, head
from tests.support.api import ok
from tests.support.server import PATIENCE_SECONDS

FACT = "The warranty lasts two years."
QUESTION = "How long does the warranty last?"
STREAM = head(200, "text/event-stream")


def event(kind, **data):
    data = {"type": kind, "sequence": 1, "run_id": "run", "schema_version": 1, **data}
    return f"event: {kind}\ndata: {json.dumps(data)}\n\n".encode()


def break_after_first_delta(response):
    body = response.content.replace(b"\r\n", b"\n")
    end = body.index(b"\n\n", body.index(b"response.delta")) + 2
    yield head(200, "text/event-stream", f"Content-Length: {len(body)}\r\n")
    yield body[: end + 20]


def test_json_and_a_follow_up(cli, owner):
    ok(owner.post("projects", {"name": "Empty"}))
    cli.write("terms.txt", FACT)
    cli("add", "terms.txt")

    first = cli.json("ask", QUESTION)
    assert [citation["quote"] for citation in first["citations"]] == [FACT]
    conversation = first["conversation_id"]
    cli("ask", QUESTION, "--conversation", conversation)
    assert len(owner.items(f"conversations/{conversation}/messages")) == 4
    assert cli.json("ask", QUESTION, "--project", "Empty")["outcome"] == "NO_EVIDENCE"


def test_bad_input(cli):
    assert "NO_EVIDENCE" in cli("ask", os.fsdecode(b"Where is the caf\xe9?")).stdout
    assert "--workspace" in cli("ask", QUESTION, "--conversation", str(uuid4()), status=1).stderr
    cli("ask", " ", status=2)


def test_a_dropped_stream_resumes_without_repeating(relayed, relay, owner):
    relayed.write("terms.txt", FACT)
    relayed("add", "terms.txt")
    relay.spoil("/messages", hang_up, break_after_first_delta)

    shown = relayed("ask", QUESTION).stdout

    [conversation] = owner.items("conversations")
    _, answer = owner.items(f"conversations/{conversation['id']}/messages")
    assert shown == f'{answer["content"]}\n\nSources:\n[1] terms.txt\n    "{FACT}"\n'
    [resumed] = relay.seen("/events")
    assert int(resumed.headers["Last-Event-ID"]) > 0


def test_text_is_shown_as_it_comes_and_a_failure_is_reported(relayed, relay):
    was_shown = threading.Event()

    def fail_midway(_):
        yield STREAM + event("response.delta", text="Two years\n")
        was_shown.wait(PATIENCE_SECONDS)
        yield event("run.failed", error={"code": "MODEL_DOWN", "message": "The model is down."})

    relay.spoil("/messages", fail_midway)
    process = relayed.start("ask", QUESTION)
    assert process.stdout.readline() == "Two years\n"
    assert process.poll() is None
    was_shown.set()
    assert finish(process, status=1).stderr == "Error: The model is down. (MODEL_DOWN)\n"


def test_escapes_are_neutralised_and_novelties_ignored(relayed, relay):
    text = "a\x1b]0;b\x07\x9b\u202e"
    safe = r"a\x1b]0;b\x07\x9b\u202e"
    source = {"filename": None, "title": text, "locator": {"sheet": "Q1"}, "novel": True}
    pieces = [
        STREAM + b": ping\n\nevent: novel\ndata: not JSON\n\n",
        event("tool.started"),
        event("response.delta", text=text),
        event(
            "response.completed",
            content=text,
            outcome="ANSWERED",
            mode="NOVEL",
            citations=[{"marker": 1, "quote": text, "source": source}],
            warnings=[{"code": "ODD", "message": text}],
        ),
    ]
    relay.spoil("/messages", lambda _: iter(pieces))

    result = relayed("ask", QUESTION)

    assert result.stdout == f'{safe}\n\nSources:\n[1] {safe}, sheet Q1\n    "{safe}"\n'
    assert result.stderr.startswith(f"Warning: {safe} (ODD)\n")
