import base64
import io

import PIL.Image
import pytest

from tests.app.conversations.examples import codes
from tests.support.api import ok, refusal
from tests.support.images import picture
from tests.support.pdfs import make_pdf

QUESTION = "When does the lease on the warehouse end?"
LEASE = "The lease on the warehouse ends in March 2031."


def test_a_document_is_cited_in_its_conversation_and_nowhere_else(owner):
    asker = owner.new_key("VIEWER")
    conversation = asker.new_conversation()
    attached = asker.attach(conversation, "租约 é.pdf", make_pdf([LEASE]))
    [citation] = asker.ask(QUESTION, conversation, attachment_ids=[attached])["citations"]
    assert (citation["quote"], citation["source"]["filename"]) == (LEASE, "租约 é.pdf")
    asker.assert_exact(citation["quote"], citation["source"])
    assert asker.ask(QUESTION, conversation)["outcome"] == "ANSWERED"
    parts = asker.items(f"conversations/{conversation}/messages")[0]["parts"]
    assert parts[1] == {"type": "ATTACHMENT", "attachment_id": attached}

    for anyone in (asker, owner):
        assert anyone.items("documents") == anyone.search(QUESTION) == []
        assert anyone.search(QUESTION, filters={"document_ids": [attached]}, mode="HISTORY") == []
        assert anyone.ask(QUESTION)["outcome"] == "NO_EVIDENCE"
    assert refusal(owner.get(f"documents/{attached}/text")) == (404, "NOT_FOUND")
    elsewhere = f"conversations/{asker.new_conversation()}/messages"
    assert asker.post(elsewhere, {"content": "?", "attachment_ids": [attached]}).status_code == 404


def test_an_attachment_cannot_be_published_and_lives_as_long_as_a_fork(owner):
    conversation = owner.new_conversation()
    attached = owner.attach(conversation, "lease.txt", LEASE.encode())
    assert refusal(owner.patch(f"documents/{attached}", {"readers": None})) == (403, "FORBIDDEN")
    owner.ask(QUESTION, conversation, attachment_ids=[attached])
    fork = ok(owner.post(f"conversations/{conversation}/forks", {}))["id"]
    ok(owner.delete(f"conversations/{conversation}"))
    assert owner.ask(QUESTION, fork)["outcome"] == "ANSWERED"
    ok(owner.delete(f"conversations/{fork}/attachments/{attached}"))
    assert "2031" not in str(owner.items(f"conversations/{fork}/messages"))


def test_a_model_gets_the_document_although_no_search_would_find_it(remote, provider):
    conversation = remote.new_conversation()
    ids = [
        remote.attach(conversation, "a.txt", LEASE.encode("utf-16")),
        remote.attach(conversation, "broken.pdf", b"%PDF-1.7 broken"),
    ]
    answer = remote.ask("Summarise this.", conversation, attachment_ids=ids)
    assert LEASE in provider.chats[0]["messages"][-1]["content"]
    [unread] = [w for w in answer["warnings"] if w["code"] == "ATTACHMENT_NOT_READ"]
    assert unread["message"].startswith(f"The attachment {ids[1]} was not used. ")


def test_a_photo_reaches_a_model_that_sees_upright_and_without_its_metadata(
    remote, provider, second_provider
):
    exif = PIL.Image.Exif()
    exif.update({0x0112: 6, 0x010F: "kestrel-camera"})
    conversation = remote.new_conversation()
    photo = remote.attach(conversation, "photo", picture((2000, 100), "JPEG", exif=exif))
    blind = remote.ask("What colour is this?", conversation, attachment_ids=[photo])
    assert (codes(blind), provider.chats) == (["IMAGE_NOT_SEEN"], [])

    overrides = {"model": remote.new_provider(second_provider, model={"vision": True})}
    second_provider.script = ["Red."]
    assert remote.ask("And now?", conversation, overrides=overrides)["content"] == "Red."
    parts = second_provider.chats[0]["messages"][-1]["content"]
    [url] = [part["image_url"]["url"] for part in parts if part["type"] == "image_url"]
    sent = base64.b64decode(url.partition(",")[2])
    assert PIL.Image.open(io.BytesIO(sent)).size == (78, 1568)
    assert b"kestrel" not in sent

    damaged = remote.attach(conversation, "cut.png", picture((300, 300))[:-200])
    answer = remote.ask("This?", conversation, attachment_ids=[damaged], overrides=overrides)
    assert "ATTACHMENT_NOT_READ" in codes(answer)


@pytest.mark.parametrize(
    ("content", "fields", "expected"),
    [
        (picture() + bytes(10 * 2**20), {}, (413, "TOO_LARGE")),
        (b"text", {"sensitivity": "RESTRICTED"}, (403, "FORBIDDEN")),
        (b"text", {"title": "Mine"}, (422, "VALIDATION_FAILED")),
    ],
    ids=["size", "class", "field"],
)
def test_what_is_past_a_limit_is_refused(owner, content, fields, expected):
    member = owner.new_key()
    path = f"conversations/{member.new_conversation()}/attachments"
    assert refusal(member.post(path, files={"file": ("a", content)}, data=fields)) == expected
    assert member.items(path) == []


def test_a_message_takes_eight(owner):
    conversation = owner.new_conversation()
    ids = [owner.attach(conversation, "a.png", picture()) for _ in range(9)]
    path = f"conversations/{conversation}/messages"
    assert owner.post(path, {"content": "Look.", "attachment_ids": ids}).status_code == 422
    ok(owner.post(path, {"content": "Look.", "attachment_ids": ids[:8]}), 202)


def test_one_persons_attachments_take_a_tenth_of_the_quota(owner):
    path = f"/v1/instance/workspaces/{owner.workspace_id}/quota"
    quota = {"storage_bytes": 1000, "monthly_tokens": None}
    ok(owner.request("PUT", path, quota, headers={"If-Match": "*"}))
    owner.attach(owner.new_conversation(), "a.txt", b"a" * 60)
    path = f"conversations/{owner.new_conversation()}/attachments"
    assert refusal(owner.post(path, files={"file": ("b.txt", b"b" * 60)})) == (
        403,
        "QUOTA_EXCEEDED",
    )
