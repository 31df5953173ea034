"""Each block of code in the README and the docs is run here, or is listed with the reason why not.

A block is named by its page and the start of its text.
"""

import json
from datetime import UTC, datetime

import pytest
import standardwebhooks

from tests.docs.blocks import TOP, Block, all_blocks, blocks_in
from tests.docs.reader import Reader
from tests.support.api import Client, ok
from tests.support.documents import make_docx, paragraph
from tests.support.pdfs import encrypt_pdf, make_pdf
from tests.support.server import Server

LEAVE = "Staff get 25 days of paid leave each year."

RUN = {
    "README.md": [". .venv/bin/activate"],
    "docs/api.md": ["api() {"],
    "docs/audit.md": ["citewell audit export"],
    "docs/backup.md": ["citewell backup citewell.tar"],
    "docs/cli.md": ["citewell serve &", "citewell sync"],
    "docs/client.md": ["from citewell import Client", "for event in", "from citewell import Ver"],
    "docs/evaluation.md": ["citewell eval"],
    "docs/protocols.md": ["from openai import"],
    "docs/webhooks.md": ["event = standardwebhooks"],
}
BENCHMARK = "A benchmark: it needs collections and minutes."
NOT_RUN = {
    ("README.md", "make run"): "It installs. .ci/run runs it.",
    ("README.md", "make test"): "It is what runs this test.",
    ("README.md", "CITEWELL_CHAT_BASE_URL="): "It needs a model server.",
    ("docs/backends.md", "export CITEWELL_STORAGE_URL"): "Settings for a remote store.",
    ("docs/backends.md", "export CITEWELL_BROKER_URL"): "Settings for a remote Redis.",
    ("docs/backup.md", "citewell backup move.tar"): "It needs a remote Postgres and store.",
    ("docs/benchmarks.md", "python -m tests.benchmarks."): BENCHMARK,
    ("docs/client.md", "python -m app.contract"): "It writes to the checkout. See tests/contract.",
    ("docs/local-models.md", "CITEWELL_MODELS_DIR="): "It converts 650 MB. .ci/run does as much.",
    ("docs/observability.md", "citewell doctor ["): "A synopsis.",
    ("docs/oidc.md", "export CITEWELL_PUBLIC_URL"): "It needs a remote identity provider.",
    ("docs/running.md", "citewell serve ["): "A synopsis.",
    ("docs/webhooks.md", "CITEWELL_EGRESS_ALLOW="): "A setting that names other hosts.",
}
# The tests' instance was started by this very command.
LEFT_OUT = ["citewell serve &"]
# These work on all that an instance holds, so they get one that no other test has touched.
WHOLE_INSTANCE = ["docs/backup.md"]


def readme(reader):
    # Two pages keep this quick. .ci/follow-readme asks the same questions of them all.
    for page in ("docs/security.md", "docs/identity.md"):
        reader.write(page, (TOP / page).read_bytes())


def handbook(reader):
    reader.write("handbook.pdf", make_pdf([LEAVE]))


def audit(reader):
    (reader.home / "mnt/other-machine").mkdir(parents=True)
    # Other tests tamper with their workspaces' logs, so this checks its own alone.
    reader.instead["5,120 events in 3 logs"] = "… in 1 log"


def backup(reader):
    ok(reader.owner.patch("", {"name": "Legal"}))
    reader.owner.add(LEAVE)


def cli(reader):
    handbook(reader)
    reader.write("notes/canteen.md", "The canteen serves soup on Mondays.")
    reader.write("mnt/handbook/leave.docx", make_docx(paragraph("Old rules.")))
    reader.write("mnt/handbook/same.md", "Kept.")
    reader.write("mnt/handbook/pay.pdf", encrypt_pdf(make_pdf(["Pay."]), user_password="secret"))
    old = reader.write("mnt/handbook/old.md", "Gone.")
    reader.shell("citewell sync /mnt/handbook --source handbook || [ $? = 1 ]")
    old.unlink()
    reader.write("mnt/handbook/leave.docx", make_docx(paragraph(LEAVE)))
    reader.instead["212 unchanged"] = "1 unchanged"


def evaluation(reader):
    question = "How much leave do I get?"
    reader.write("questions.csv", f"id,question,relevant\n1,{question},leave\n")
    reader.write("scifact/corpus.jsonl", json.dumps({"_id": "leave", "text": LEAVE}))
    reader.write("scifact/queries.jsonl", json.dumps({"_id": "1", "text": question}))
    reader.write("scifact/qrels/test.tsv", "query-id\tcorpus-id\tscore\n1\tleave\t1\n")
    reader.instead["RUN_ID"] = json.loads(reader.shell("citewell eval scifact/ --json"))["id"]


def protocols(reader):
    reader.owner.add(LEAVE)
    known = reader.server.url, reader.owner.workspace_id, reader.owner.new_key("VIEWER").token
    reader.preamble = f"url, workspace_id, token = {known}\n"


def webhooks(reader):
    secret, body, now = "whsec_" + "A" * 32, '{"type": "ingestion_job.failed"}', datetime.now(UTC)
    headers = {
        "webhook-id": "1",
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": standardwebhooks.Webhook(secret).sign("1", now, body),
    }
    reader.preamble = f"import standardwebhooks\nsecret, body, headers = {secret, body, headers}\n"


# What each page takes for granted, and a text that following it must print.
SCENES = {
    "README.md": (readme, "12 hours"),
    "docs/api.md": (handbook, "response.completed"),
    "docs/audit.md": (audit, "Intact"),
    "docs/backup.md": (backup, "legal.zip"),
    "docs/cli.md": (cli, "25 days"),
    "docs/client.md": (handbook, "412 VERSION_MISMATCH"),
    "docs/evaluation.md": (evaluation, "ndcg_at_10"),
    "docs/protocols.md": (protocols, "25 days"),
    "docs/webhooks.md": (webhooks, ""),
}


@pytest.fixture
def reader(server, owner, tmp_path):
    return Reader(server, owner, tmp_path)


@pytest.fixture
def lone_reader(tmp_path_factory, tmp_path):
    with Server(tmp_path_factory.mktemp("alone")) as server:
        yield Reader(server, Client(server.url, server.token).new_workspace(), tmp_path)


def test_each_block_is_run_or_has_a_reason():
    names = [*NOT_RUN, *((page, start) for page, starts in RUN.items() for start in starts)]
    blocks = all_blocks()
    unclear = [block for block in blocks if sum(block.is_named_by(*name) for name in names) != 1]
    assert unclear == [], "name each block once, in RUN or in NOT_RUN"
    assert [name for name in names if not any(block.is_named_by(*name) for block in blocks)] == []


@pytest.mark.parametrize("page", RUN)
def test_the_page_can_be_followed(page, request):
    reader = request.getfixturevalue("lone_reader" if page in WHOLE_INSTANCE else "reader")
    prepare, expected = SCENES[page]
    prepare(reader)
    blocks = [b for b in all_blocks() if any(b.is_named_by(page, start) for start in RUN[page])]
    assert expected in reader.follow(blocks, LEFT_OUT)


@pytest.mark.parametrize(
    ("language", "text", "complaint"),
    [
        ("console", "$ echo one\ntwo\n", "and not"),
        ("sh", "false\necho fine\n", "false"),
        ("sh", "curl -s http://127.0.0.1:8000/v1/me\n", "UNAUTHENTICATED"),
        ("sh", "echo https://citewell.invalid/\n", "only the tests' instance"),
    ],
)
def test_a_wrong_block_fails(reader, language, text, complaint):
    with pytest.raises(AssertionError, match=complaint):
        reader.follow([Block("page", language, text)], [])


def test_a_block_is_found_however_it_is_written():
    markdown = (
        "```\na\n```\n\n- item\n\n  ~~~bash\n  b\n  ~~~\n\ntext\n\n    c\n\n```json\n1\n```\n"
    )
    assert [block.text for block in blocks_in("page", markdown)] == ["a\n", "b\n", "c\n"]
