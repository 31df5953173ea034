from datetime import UTC, datetime, timedelta

from app.cluster.connecting import service_url
from app.retention.rules import ROWS_PER_BATCH, rules
from app.retention.settings import RetentionSettings
from app.settings import Settings
from policy.service import PolicyService
from tests.support.sockets import Socket


def test_resuming_from_what_has_been_removed_says_so(owner, server, database):
    owner.add("Old.")
    with Socket(owner) as socket:
        socket.subscribe("workspace", after=0, presence=False)
        created, ready = (event["payload"]["sequence"] for event in socket.until("document.ready"))
        socket.ok("unsubscribe", {"channel": "workspace"})
        more = "INSERT INTO changes SELECT %s, n, 'mark' FROM generate_series(1, %s) n"
        database.execute(more, [owner.workspace_id, ROWS_PER_BATCH + 1])

        settings = Settings(data_dir=server.data_dir, database_url=server.owner_database_url)
        key = (server.data_dir / "secret-key").read_text().strip()
        tenant = PolicyService(service_url(settings), 2, "a", key).tenant(owner.workspace_id)
        limit = datetime.fromtimestamp(0, UTC) + timedelta(microseconds=ready)
        rule = rules(RetentionSettings(), limit + timedelta(days=30))[-1]
        for more_left in (True, False):
            with tenant.transaction() as tx:
                assert rule.remove(tx, rule.old.params(workspace=owner.workspace_id)) is more_left

        too_old = {"channel": "workspace", "after": created - 1}
        assert socket.refusal("subscribe", too_old) == "SEQUENCE_EXPIRED"
        socket.subscribe("workspace", after=created, presence=False)
        assert len(socket.until("document.ready", sequence=ready)) == 1
