"""Past the size of an exact scan, search uses the graph that all workspaces share."""

import psycopg

from retrieval.vectors import EXACT_SCAN_PASSAGES
from tests.support.api import Client
from tests.support.server import wait_for


def sections(word, count):
    return "\n\n".join(f"# S{n}\n\n{word} w{n} v{n % 97} u{n % 89}." for n in range(count))


def test_a_page_is_never_short_however_little_the_caller_may_read(remote_server, remote):
    remote.add(sections("harbour", EXACT_SCAN_PASSAGES + 1))
    public = remote.add(sections("meadow", 20), sensitivity="PUBLIC")
    neighbour = Client(remote.url, remote.token).new_workspace()
    theirs = neighbour.add(sections("meadow", 20))

    assert "w4321" in remote.search("S4321 harbour w4321 v53 u49", strategy="SEMANTIC")[0]["text"]
    assert remote.new_key("VIEWER", "PUBLIC").found("harbour", strategy="SEMANTIC") == [public] * 10
    assert neighbour.found("harbour", strategy="SEMANTIC") == [theirs] * 10

    with psycopg.connect(remote_server.owner_database_url, autocommit=True) as connection:
        used = "SELECT FROM pg_stat_user_indexes WHERE indexrelname ~ 'hnsw' AND idx_scan > 0"
        # A connection reports its counts only now and then, when it is in use.
        wait_for(lambda: remote.search("harbour") and connection.execute(used).rowcount)
