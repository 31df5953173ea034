"""What an earlier commit wrote still works once today's server has migrated it."""

import json

import psycopg
import pytest

from app.migrations import prepare_database
from retrieval.analysis import ANALYSIS_VERSION
from tests.app.migrations.record import EARLIER, QUESTION, SECRET_KEY
from tests.support.api import Client, ok
from tests.support.server import Server, wait_for


def restore(revision, url, data_dir):
    prepare_database(url, SECRET_KEY, revision)
    with psycopg.connect(url) as connection:
        # Documents and their versions refer to each other, so no order of tables would do.
        connection.execute("SET LOCAL session_replication_role = replica")
        connection.execute((EARLIER / f"{revision}.sql").read_bytes())
    facts = json.loads((EARLIER / f"{revision}.json").read_bytes())
    for name, content in facts["files"].items():
        (data_dir / name).parent.mkdir(parents=True, exist_ok=True)
        (data_dir / name).write_bytes(content.encode())
    return facts


def like(earlier, now):
    """`now`, without the fields that have been added since."""
    if isinstance(earlier, dict) and isinstance(now, dict):
        return {name: like(earlier[name], now[name]) for name in earlier}
    if isinstance(earlier, list):
        return [like(*pair) for pair in zip(earlier, now, strict=True)]
    return now


@pytest.mark.parametrize("revision", sorted(path.stem for path in EARLIER.glob("*.sql")))
def test_earlier_data_works_after_migrating(revision, empty_database, tmp_path):
    then = restore(revision, empty_database, tmp_path)
    env = {"CITEWELL_DATABASE_URL": empty_database, "CITEWELL_SECRET_KEY": SECRET_KEY}
    with Server(tmp_path, env) as server:
        member = Client(server.url, then["token"], then["workspace_id"])
        owner = Client(server.url, server.token, then["workspace_id"])
        handbook = f"documents/{then['document_id']}"

        assert ok(member.get(f"{handbook}/text"))["text"] == then["text"]
        assert member.get(f"{handbook}/content").content == then["original"].encode()
        assert member.found("paid leave", strategy="KEYWORD") == [then["document_id"]]
        assert len(owner.found("paid leave", strategy="KEYWORD")) == 2

        # The stored vectors serve from the first request, and all through the re-indexing.
        def is_indexed_again():
            assert member.found("holiday allowance", strategy="SEMANTIC")[0] == then["document_id"]
            with psycopg.connect(empty_database) as connection:
                oldest = connection.execute("SELECT min(analysis_version) FROM document_versions")
                return oldest.fetchone()[0] == ANALYSIS_VERSION

        wait_for(is_indexed_again)

        messages = member.items(f"conversations/{then['conversation_id']}/messages")
        assert like(then["messages"], messages) == then["messages"]
        [earlier] = [citation for message in messages for citation in message["citations"]]
        again = member.ask(QUESTION, then["conversation_id"])["citations"][0]
        for citation in (earlier, again):
            assert "25 days" in citation["quote"]
            member.assert_exact(citation["quote"], citation["source"])

        owner.add("The canteen serves curry on Mondays.", external_id="canteen")
        assert [found["text"] for found in member.search("canteen", strategy="KEYWORD")] == [
            "The canteen serves curry on Mondays."
        ]

        audit = ok(owner.post("audit-events/verify", {"checkpoint": then["audit"]["checkpoint"]}))
        assert audit["problems"] == []
        assert audit["event_count"] > then["audit"]["event_count"] > 0
