"""Cancelling, steering, retrying and forking."""

from concurrent.futures import ThreadPoolExecutor

from tests.app.conversations.examples import ASKED, QUESTION, text_of
from tests.support.api import ok, read_events, refusal


def test_cancelling_keeps_the_text_and_frees_the_conversation(remote, provider, messages, release):
    with remote.stream("POST", messages, QUESTION) as response:
        events = read_events(response)
        _, delta = next(events), next(events)
        run = ok(remote.post(f"runs/{delta['run_id']}/cancel"))
        assert (run["status"], run["answer"]["content"]) == ("CANCELLED", "Three")
        assert [event["type"] for event in events] == ["run.cancelled"]
    release.set()
    assert remote.events("POST", messages, QUESTION)[-1]["content"] == "Three years [1]."
    assert ok(remote.post(f"runs/{run['id']}/cancel"))["answer"] == run["answer"]


def test_steering_breaks_off_and_goes_on_from_a_new_search(remote, provider, messages, release):
    remote.add("The hose must be drained before winter frost.")
    provider.script = ["Three years [1]. ", "Also", release, " never shown."]
    with remote.stream("POST", messages, QUESTION) as response:
        stream, events = read_events(response), []
        while not text_of(events).endswith("Also"):
            events.append(next(stream))
        provider.script = lambda body: ["Drain the hose before winter frost ", marker_of(body), "."]
        path, steering = f"runs/{events[0]['run_id']}/steer", "Must the hose be drained in winter?"
        ok(remote.post(path, {"content": steering}), 202)
        *rest, answer = stream
    assert answer["content"] == text_of(events + rest)
    assert answer["content"].startswith("Three years [1]. Also\n\nDrain the hose")
    assert ["hose" in citation["quote"] for citation in answer["citations"]] == [False, True]
    last = answer["claims"][-1]
    assert answer["content"][last["start"] : last["end"]].startswith("Drain")
    assert provider.chats[-1]["messages"][-2]["content"].endswith("Also")
    assert [message["content"] for message in remote.items(messages)[:2]] == [ASKED, steering]
    assert refusal(remote.post(path, {"content": "More."})) == (409, "RUN_ENDED")


def marker_of(body):
    passages = body["messages"][-1]["content"].removeprefix("<evidence>\n").split("\n\n")
    return next(passage.split()[0] for passage in passages if "hose must" in passage)


def test_of_racing_questions_one_runs(remote, messages, release):
    with ThreadPoolExecutor(6) as pool:
        replies = list(pool.map(lambda _: remote.post(messages, QUESTION), range(6)))
    assert sorted(reply.status_code for reply in replies) == [202] + [409] * 5


def test_a_retry_supersedes_what_followed(remote, provider, conversation, messages):
    for word in ("Kestrel", "Heron", "Egret"):
        provider.script = [f"{word} [1]."]
        remote.ask(ASKED, conversation)
    second_question = remote.items(messages)[2]["id"]
    edited = {"content": "Does the warranty on the pump last years?"}
    remote.events("POST", f"messages/{second_question}/retry", edited)
    sent = str(provider.chats[-1]["messages"])
    assert [word in sent for word in ("Kestrel", "Heron", "Egret")] == [True, False, False]
    listed = remote.items(messages)
    assert [m["superseded"] for m in listed] == [False] * 2 + [True] * 4 + [False] * 2
    assert listed[6]["content"] == edited["content"]


def test_a_fork_copies_up_to_a_message_and_goes_its_own_way(
    remote, provider, conversation, messages
):
    first = remote.ask(ASKED, conversation)
    provider.script = ["Heron [1]."]
    remote.ask(ASKED, conversation)
    body = {"message_id": first["message_id"], "title": "Other"}
    fork = ok(remote.post(f"conversations/{conversation}/forks", body), 201)
    assert (fork["forked_from"], fork["sensitivity"]) == (conversation, "INTERNAL")
    ok(remote.delete(f"conversations/{conversation}"))
    question, answer = remote.items(f"conversations/{fork['id']}/messages")
    assert (question["content"], answer["citations"]) == (ASKED, first["citations"])
    remote.ask(ASKED, fork["id"])
    assert [turn["role"] for turn in provider.chats[-1]["messages"]][1:] == [
        "user",
        "assistant",
        "user",
    ]


def test_deleting_a_conversation_ends_its_run_and_stream(remote, conversation, messages, release):
    with remote.stream("POST", messages, QUESTION) as response:
        events = read_events(response)
        _, delta = next(events), next(events)
        ok(remote.delete(f"conversations/{conversation}"), 204)
        release.set()
        assert list(events) == []
    assert refusal(remote.get(f"runs/{delta['run_id']}")) == (404, "NOT_FOUND")
