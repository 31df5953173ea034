import json

from tests.support.api import ok, read_events
from tests.support.provider import Call
from tests.support.server import wait_for

NEW = "The model's words."


def run(client, tool, conversation_id=None, sensitivity=None, **given):
    call = client.call_tool(tool, given, conversation_id=conversation_id, sensitivity=sensitivity)
    if call["approval_id"]:
        ok(client.decide(call["approval_id"]))
    ended = client.ended_call(call)
    return ended["output"] or ended["error"]["code"]


def converse(client, provider, calls, **conversation):
    """The model makes the calls one after another, and the user approves each."""
    script = [[Call(f"c{at}", name, json.dumps(given))] for at, (name, given) in enumerate(calls)]
    provider.chats.clear()
    provider.script = lambda _: [*script, ["Done."]][len(provider.chats) - 1]
    tools = ["list_documents", "read_document", "write_document", "ticket"]
    # Nothing matches this, so only the calls bring documents in.
    retrieval = {"strategy": "KEYWORD", "filters": conversation.pop("filters", None)}
    preset = client.new_preset(name=str(calls)[:150], tools=tools, retrieval=retrieval)
    path = f"conversations/{client.new_conversation(preset_id=preset, **conversation)}/messages"
    results = []
    with client.stream("POST", path, {"content": "Proceed."}) as response:
        for event in read_events(response):
            if event["type"] == "approval.required":
                ok(client.decide(event["approval_id"]))
            elif event["type"] == "tool.result":
                results.append(event["output"] or event["error"]["code"])
    return results


def read(path):
    return "read_document", {"path": path}


def write(path):
    return "write_document", {"path": path, "text": NEW}


def test_a_new_document_is_private_and_follows_the_class_of_its_words(remote):
    member, viewer = remote.new_key(clearance="RESTRICTED"), remote.new_key("VIEWER", "RESTRICTED")
    made = run(member, "write_document", path="/notes/plan.md", text="Paint the shed.")
    assert (made["outcome"], made["private"], made["path"]) == ("CREATED", True, "notes/plan.md")
    assert viewer.items("documents") == viewer.items("document-folders") == []
    assert run(remote, "write_document", path="notes/plan.md", text=NEW) == "PATH_TAKEN"
    again = run(member, "write_document", None, "RESTRICTED", path="notes/plan.md", text=NEW)
    assert (again["outcome"], again["document_id"]) == ("UPDATED", made["document_id"])
    [document] = wait_for(lambda: member.items("documents", status="READY"), "the ingestion")
    assert document["sensitivity"] == "RESTRICTED"
    assert run(member, "read_document", path="notes\\plan.md")["passages"][0]["text"] == NEW
    assert run(member, "read_document") == "VALIDATION_FAILED"


def test_words_never_reach_a_wider_audience(remote, provider, endpoint):
    mine = {"principal_ids": [remote.principal_id]}
    team, *_ = remote.add_all(
        [
            {"text": "Alpha.", "path": "team.md"},
            {"text": "Beta.", "path": "public.md", "sensitivity": "PUBLIC"},
            {"text": "Gamma.", "path": "merger/mine.md", "readers": mine},
            {"text": "Delta.", "path": "closed/a.md", "project_id": remote.new_project()},
        ]
    )
    for first, target, code in [
        (read("team.md"), "public.md", "ABOVE_DOCUMENT_CLASS"),
        (read("merger/mine.md"), "team.md", "WIDER_READERS"),
        (read("closed/a.md"), "team.md", "WIDER_READERS"),
        # It sees only the folder's name.
        (("list_documents", {"folder": "/"}), "team.md", "WIDER_READERS"),
    ]:
        assert converse(remote, provider, [first, write(target)])[1] == code
    assert len(remote.items(f"documents/{team}/versions")) == 1
    remote.new_tool(endpoint.url, roles=["OWNER"])
    calls = [("ticket", {"title": "A"}), read("team.md"), write("team.md")]
    assert converse(remote, provider, calls)[-1] == "WIDER_READERS"
    calls = [read("public.md"), write("team.md"), read("team.md"), *[write("team.md")] * 2]
    _, unread, _, written, again = converse(remote, provider, calls)
    assert (unread, again["outcome"]) == ("NOT_READ", "UNCHANGED")
    assert (written["outcome"], written["private"]) == ("UPDATED", False)
    attached = remote.new_conversation()
    remote.attach(attached, "diary.txt", b"Epsilon.")
    assert run(remote, "write_document", attached, path="team.md", text="A.") == "WIDER_READERS"


def test_the_tools_keep_to_the_ceiling_the_project_and_the_filters(remote, provider):
    project = remote.new_project("WORKSPACE")
    inside = {"text": "Alpha.", "project_id": project}
    remote.add_all(
        [
            {**inside, "path": "hr/leave.md"},
            {**inside, "path": "hr/forms/sick.md"},
            {**inside, "path": "hr/layoffs/plan.md", "sensitivity": "RESTRICTED"},
            {**inside, "path": "it/vpn.md"},
            {"text": "Beta.", "path": "hr/elsewhere/a.md"},
        ]
    )
    calls = [
        ("list_documents", {"folder": "hr"}),
        read("it/vpn.md"),
        write("hr/layoffs/plan.md"),
        write("it/new.md"),
        write("hr/new.md"),
    ]
    guess = "list_documents", {"pattern": "hr/layoffs/p*"}
    guessed, listed, *refused, made = converse(
        remote, provider, [guess, *calls], project_id=project, filters={"folder": "hr"}
    )
    assert [document["path"] for document in listed["documents"]] == ["hr/leave.md"]
    assert (guessed["documents"], guessed["withheld"]) == ([], 0)
    assert listed["folders"] == ["hr/forms"]
    assert refused == ["NOT_FOUND", "PATH_TAKEN", "OUTSIDE_FILTERS"]
    [document] = remote.items("documents", pattern="new.md")
    assert (document["id"], document["project_id"]) == (made["document_id"], project)


def test_neither_an_approval_nor_an_etag_passes_to_another_document(remote):
    def put(client, text, **headers):
        return client.request("PUT", "files", {"path": "a.md", "text": text}, headers=headers)

    first = put(remote, "Mine.")
    ok(remote.patch(f"documents/{ok(first)['document']['id']}", {"path": "b.md"}))
    call = remote.call_tool("write_document", {"path": "a.md", "text": NEW})
    ok(put(remote.new_key(), "A colleague's."))
    assert put(remote, "Again.", **{"If-Match": first.headers["ETag"]}).status_code == 412
    ok(remote.decide(call["approval_id"]))
    assert remote.ended_call(call)["error"]["code"] == "NOT_READ"
    preset = {"name": "Astray", "retrieval": {"filters": {"folder": "../x"}}}
    assert remote.post("presets", preset).status_code == 422
