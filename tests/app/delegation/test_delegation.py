import json
import threading

import psycopg
import pytest

from tests.app.conversations.examples import ASKED, FACT, codes
from tests.app.tools.test_loop import call
from tests.support.api import ok, read_events, refusal
from tests.support.server import wait_for

CITED = ["The pump's warranty lasts three years [1]."]
ORDER = "Please find out for me."


def delegate(task=ASKED, call_id="d", preset="Helper", **more):
    return call("delegate", call_id, preset=preset, task=task, **more)


class Office:
    """The preset Lead may delegate to Helper. Each follows its scripts, and repeats the last."""

    def __init__(self, client, provider):
        self.client, self.provider = client, provider
        self.helper_id = client.new_preset(
            name="Helper", system_prompt="HELPER", description="Pumps"
        )
        self.lead_id = client.new_preset(name="Lead", delegates=[self.helper_id])
        self.lead, self.helper = [[delegate()], CITED], [CITED]
        provider.script = self._script
        self.id = client.new_conversation(preset_id=self.lead_id)
        self.path = f"conversations/{self.id}"

    def _script(self, body):
        scripts = self.helper if "HELPER" in body["messages"][0]["content"] else self.lead
        done = sum("tool_calls" in turn for turn in body["messages"])
        return scripts[min(done, len(scripts) - 1)]

    def chats(self, *, helper):
        chats = self.provider.chats
        return [one for one in chats if ("HELPER" in one["messages"][0]["content"]) == helper]

    def told(self):
        """What the lead's model last heard from its tools."""
        turns = self.chats(helper=False)[-1]["messages"]
        return [turn["content"] for turn in turns if turn["role"] == "tool"]

    def set(self, preset_id, **settings):
        ok(self.client.patch(f"presets/{preset_id}", settings))

    def ask(self, question=ORDER, **more):
        return self.client.ask(question, self.id, **more)

    def until(self, kind):
        with self.client.stream("POST", f"{self.path}/messages", {"content": ORDER}) as response:
            return next(event for event in read_events(response) if event["type"] == kind)

    def children(self, answer):
        return ok(self.client.get(f"runs/{answer['run_id']}"))["children"]

    def mailbox(self, status):
        return wait_for(lambda: self.client.items(f"{self.path}/mailbox", status=status), "mail")

    def fire(self, **body):
        return self.client.events("POST", f"{self.path}/mailbox/fire", body)[-1]

    @property
    def level(self):
        return ok(self.client.get(self.path))["sensitivity"]


@pytest.fixture
def office(remote, provider):
    return Office(remote, provider)


def names(chat):
    return [tool["function"]["name"] for tool in chat.get("tools", ())]


def test_a_parent_waits_and_cites_what_its_child_found(office):
    client, invented = office.client, "The valve costs 900 euros."
    client.add(FACT)
    office.helper = [[f"{CITED[0]} {invented}"]]
    office.lead[1] = [f"{CITED[0]} {invented}"]
    answer = office.ask()
    [citation] = answer["citations"]
    client.assert_exact(citation["quote"], citation["source"])
    assert [claim["supported"] for claim in answer["claims"]] == [True, False]
    [offered] = office.chats(helper=False)[0]["tools"]
    assert "- Helper: Pumps" in offered["function"]["description"]
    assert ORDER not in json.dumps(office.chats(helper=True))

    [child] = office.children(answer)
    own = f"conversations/{child['conversation_id']}"
    assert client.items(f"{own}/messages")[0]["content"] == ASKED
    assert [one["id"] for one in client.items("conversations")] == [office.id]
    for refused in (
        client.post(f"{own}/messages", {"content": "Hi"}),
        client.post(f"{own}/forks", {}),
    ):
        assert refusal(refused) == (403, "FORBIDDEN")
    assert client.new_key("OWNER", "RESTRICTED").get(own).status_code == 404
    ok(client.delete(office.path))
    assert client.get(own).status_code == 404


def test_a_child_has_no_more_documents_or_tools_than_its_parent(office, endpoint):
    client = office.client
    client.add(FACT, source="secret-shelf")
    office.set(office.helper_id, tools=["search_knowledge", "ticket"])
    office.ask()
    assert names(office.chats(helper=True)[0]) == []
    office.provider.chats.clear()
    office.id = client.new_conversation(preset_id=office.lead_id)
    client.new_tool(endpoint.url, trusted=True)
    office.set(
        office.lead_id, tools=["search_knowledge"], retrieval={"filters": {"sources": ["a"]}}
    )
    office.set(office.helper_id, retrieval={"filters": {"sources": ["a", "secret-shelf"]}})
    office.lead[0] += [delegate(call_id="e", preset="Extracts")]
    office.helper = [
        [call("search_knowledge", query=ASKED), call("ticket", "t", title="A")],
        ["No."],
    ]
    office.ask()
    assert names(office.chats(helper=True)[0]) == ["search_knowledge"]
    assert (FACT in json.dumps(office.provider.chats), endpoint.requests) == (False, [])
    assert "must be one of: Helper" in office.told()[1]
    direct = client.call_tool("delegate", {"preset": "Helper", "task": ASKED})
    assert client.ended_call(direct)["error"]["code"] == "NOT_IN_A_RUN"


def test_a_child_inherits_its_parents_class(office, second_provider):
    low = office.client.new_provider(second_provider, max_sensitivity="PUBLIC")
    office.set(office.helper_id, model=low, answer_without_evidence=True)
    [child] = office.children(office.ask(sensitivity="INTERNAL"))
    ended = office.client.ended_run(child["id"])["answer"]
    assert (codes(ended), second_provider.chats) == (["CONVERSATION_ABOVE_CEILING"], [])


def test_a_child_passes_its_class_back_or_its_answer_is_withheld(office, second_provider):
    office.client.add(FACT, sensitivity="CONFIDENTIAL")
    office.set(office.helper_id, extractive=True)
    answer = office.ask()
    assert ("EVIDENCE_WITHHELD" in codes(answer), office.level) == (True, "PUBLIC")
    assert FACT not in json.dumps(office.provider.chats)

    high = office.client.new_provider(second_provider, max_sensitivity="CONFIDENTIAL")
    office.set(office.lead_id, model=high)
    second_provider.script = office.provider.script
    assert office.ask()["citations"]
    assert office.level == "CONFIDENTIAL"


def test_they_share_one_budget_and_nest_only_so_far(office):
    office.set(office.helper_id, delegates=[office.helper_id], answer_without_evidence=True)
    office.helper = [[delegate()], ["Done."]]
    office.ask()
    assert [names(chat) for chat in office.chats(helper=True)[:2]] == [["delegate"], []]

    office.provider.chats.clear()
    office.set(office.helper_id, delegates=[])
    office.set(office.lead_id, tools=["list_documents"])
    office.helper, office.lead = [[call("list_documents")]], [[delegate()], [delegate()], ["Done."]]
    assert office.ask()["content"] == "Done."
    # The parent's first round, seven of the child's, one that is refused, and one too many.
    assert len(office.chats(helper=True)) == 9
    failed, refused = office.told()
    assert ("past the limit" in failed, "Too many calls" in refused) == (True, True)


def test_a_childs_approval_shows_in_its_parents_stream_and_goes_with_it(office, endpoint):
    client = office.client
    client.new_tool(endpoint.url, "WRITE")
    office.helper = [[call("ticket", title="A")], ["Opened."]]
    asked = office.until("approval.required")
    ok(client.decide(asked["approval_id"]))
    client.ended_run(asked["run_id"])
    assert ("Opened." in office.told()[0], len(endpoint.requests)) == (True, 1)

    asked = office.until("approval.required")
    ok(client.post(f"runs/{office.children(asked)[0]['id']}/cancel"))
    told = client.events("GET", f"{office.path}/events?run_id={asked['run_id']}")
    assert [e["status"] for e in told if e["type"] == "approval.resolved"] == ["EXPIRED"]

    asked = office.until("approval.required")
    [child] = ok(client.post(f"runs/{asked['run_id']}/cancel"))["children"]
    assert child["status"] == "CANCELLED"
    assert refusal(client.decide(asked["approval_id"])) == (409, "APPROVAL_ENDED")
    assert client.ended_call({"id": child["tool_run_id"]})["error"]["code"] == "CANCELLED"


def test_a_result_waits_in_the_mailbox_until_it_is_fired(office):
    client, go_on = office.client, threading.Event()
    client.add(FACT)
    office.lead, office.helper = [[delegate(background=True)], ["Begun."]], [[go_on, *CITED]]
    first = office.ask()
    [item] = office.mailbox("RUNNING")
    assert (first["content"], item["task"], item["answer"]) == ("Begun.", ASKED, None)
    assert refusal(client.post(f"{office.path}/mailbox/fire", {})) == (409, "MAILBOX_EMPTY")
    with client.stream("GET", f"{office.path}/events") as response:
        go_on.set()
        told = next(e for e in read_events(response) if e["type"] == "mailbox.received")
    assert (told["run_id"], told["status"], office.level) == (item["id"], "SUCCEEDED", "PUBLIC")

    office.lead = [CITED]
    answer = office.fire()
    assert (answer["citations"][0]["quote"], office.level) == (FACT, "INTERNAL")
    assert "Helper was given this task" in office.chats(helper=False)[-1]["messages"][-1]["content"]
    assert office.mailbox("DELIVERED")[0]["delivered_in"] == answer["run_id"]
    assert refusal(client.post(f"{office.path}/mailbox/fire", {})) == (409, "MAILBOX_EMPTY")
    body = {"overrides": {"extractive": True}}
    again = client.events("POST", f"messages/{answer['message_id']}/retry", body)[-1]
    assert again["content"].startswith("From Helper:\n\nThe pump's warranty lasts three years")


def test_cancelling_or_retrying_an_answer_stops_what_it_left_running(office):
    client, never = office.client, threading.Event()
    office.set(office.helper_id, answer_without_evidence=True)
    office.lead, office.helper = [[delegate(background=True)], ["Begun."]], [[never]]
    try:
        cancelled, retried = office.ask(), office.ask()
        assert ok(client.post(f"runs/{cancelled['run_id']}/cancel"))["status"] == "SUCCEEDED"
        office.lead = [["Never mind."]]
        client.events("POST", f"messages/{retried['message_id']}/retry", {})
    finally:
        never.set()
    assert [office.children(one)[0]["status"] for one in (cancelled, retried)] == ["CANCELLED"] * 2
    assert [item["status"] for item in client.items(f"{office.path}/mailbox")] == ["CANCELLED"]


def test_a_task_is_as_secret_as_what_its_parent_had_read(office, remote_server):
    client, word = office.client, f"word{office.id[:8]}"
    document = f"documents/{client.add(f'{FACT} {word}')}"
    office.lead = [[delegate(f"Explain {word}.", background=True)], ["Begun."]]
    office.helper = [[f"It is {word}."]]
    office.ask(ASKED)
    [item] = office.mailbox("READY")
    trace = f"retrieval/traces/{client.ended_run(item['id'])['trace_id']}"
    assert (word in item["task"], word in client.get(trace).text) == (True, True)
    ok(client.patch(document, {"readers": {"principal_ids": [client.new_key().principal_id]}}))
    assert word not in json.dumps(office.mailbox("READY")) + client.get(trace).text
    office.provider.chats.clear()
    office.lead = [["Nothing."]]
    assert "SOURCE_HIDDEN" in codes(office.fire())
    assert word not in json.dumps(office.provider.chats)

    ok(client.delete(document))
    tables = ("messages", "runs", "run_events", "tool_runs", "retrieval_traces")
    query = " UNION ".join(f"SELECT FROM {name} t WHERE t::text ~ '{word}'" for name in tables)
    with psycopg.connect(remote_server.owner_database_url, autocommit=True) as database:
        wait_for(lambda: not database.execute(query).rowcount, "the erasure")
