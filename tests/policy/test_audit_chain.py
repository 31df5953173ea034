"""Tampering by the database's superuser shows, and honest writers never look like it."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from uuid import UUID, uuid4

import psycopg
import pytest
import sqlalchemy as sa
from hypothesis import example, given
from hypothesis import strategies as st
from psycopg.conninfo import make_conninfo
from psycopg.types.json import Jsonb

from app.contract.document import bundled
from app.migrations import prepare_database
from policy import audit
from policy.audit.findings import Damage
from policy.audit.tables import audit_events
from policy.audit.verification import verify
from policy.roles import Action
from policy.scope import INSTANCE
from policy.service import PolicyService
from tests.support.api import ok

TABLES = ("audit_events", "audit_heads")
LENGTH = 6


@pytest.fixture(scope="module")
def secret_key(server):
    return (server.data_dir / "secret-key").read_text().strip()


@pytest.fixture(scope="module")
def policy(server, secret_key):
    """A second replica, whose transactions a test can hold open."""
    url = prepare_database(server.owner_database_url, secret_key)
    return PolicyService(url, 8, server.token, secret_key)


def note(tx, **details):
    audit.record(tx, Action.DOCUMENT_READ, uuid4(), **details)


class Log:
    """A workspace's log, with one lane of `LENGTH` events to begin with."""

    def __init__(self, owner, policy, database):
        self.owner, self.id, self._database = owner, owner.workspace_id, database
        self.tenant = policy.tenant(UUID(self.id), uuid4(), "request")
        self.write(LENGTH - len(self.events()))
        [self.lane] = {str(event.lane) for event in self.events()}
        self.original = self.copy()

    def write(self, count=1):
        with self.tenant.transaction() as tx:
            for _ in range(count):
                note(tx, count=1, name="a")

    def widen(self, lanes):
        with ExitStack() as held:
            for _ in range(lanes):
                note(held.enter_context(self.tenant.transaction()))

    def sql(self, statement, where="true", *values):
        condition = f" WHERE workspace_id = '{self.id}' AND {where}"
        return self._database.execute(statement + condition, values)

    def events(self):
        return sorted(self.sql("SELECT * FROM audit_events"), key=lambda event: event.created_at)

    def copy(self):
        query = "SELECT coalesce(json_agg(t), '[]')::text FROM {} t"
        return {table: self.sql(query.format(table)).fetchone()[0] for table in TABLES}

    def restore(self, copy, where="true", tables=TABLES):
        for table in tables:
            self.sql(f"DELETE FROM {table}", where)
            rows = f"SELECT * FROM json_populate_recordset(NULL::{table}, %s)"
            self.sql(f"INSERT INTO {table} {rows}", where, copy[table])

    def forge(self, position, /, **changes):
        """Insert a changed copy of an event, and return its id."""
        changes = {"id": str(uuid4()), **changes}
        copy = "SELECT (jsonb_populate_record(e, %s)).* FROM audit_events e"
        where = f"position = {position}"
        self.sql(f"INSERT INTO audit_events {copy}", where, Jsonb(changes))
        return changes["id"]

    def verify(self, **body):
        return ok(self.owner.post("audit-events/verify", body))

    def problems(self, *fields, **body):
        found = self.verify(**body)
        assert found["intact"] == (not found["problems"]) == bool(found["checkpoint"])
        return [
            (problem["code"], *(problem[name] for name in fields)) for problem in found["problems"]
        ]

    def gaps(self, **body):
        return self.problems("position", "last_position", **body)


@pytest.fixture
def new_log(admin, policy, database):
    logs = []

    def make():
        logs.append(Log(admin.new_workspace(), policy, database))
        return logs[-1]

    yield make
    # Other tests verify the whole of this instance.
    for log in logs:
        log.restore(log.original)


@pytest.fixture
def log(new_log):
    return new_log()


def test_an_untouched_log_is_intact(log):
    last, found = log.events()[-1], log.verify()
    assert (found["intact"], found["event_count"]) == (True, LENGTH)
    assert found["checkpoint"] == [{"lane": log.lane, "position": LENGTH, "mac": last.mac}]


def test_the_contract_names_every_kind_of_damage():
    assert list(Damage) == bundled()["components"]["schemas"]["AuditDamage"]["enum"]


EDITS = [
    "id = gen_random_uuid()",
    "created_at = created_at + '1 microsecond'",
    "created_at = 'infinity'",
    "action = 'DOCUMENT_WRITE'",
    "outcome = 'DENIED'",
    "principal_id = NULL",
    "resource_id = gen_random_uuid()",
    "request_id = 'another'",
    "details = details - 'name'",
    """details = details || '{"count": "1"}'""",
    """details = details || '{"count": 1.00000000000000000000000000000001}'""",
    "details = (repeat('[', 3000) || repeat(']', 3000))::jsonb",
    "lane = gen_random_uuid()",
    "position = 1000",
    "previous_mac = NULL",
    "mac = 'é'",
]


def test_an_edit_of_any_column_names_the_event(log):
    assert {edit.split()[0] for edit in EDITS} == set(audit_events.c.keys()) - {"workspace_id"}
    for edit in EDITS:
        log.restore(log.original)
        edited = log.sql(f"UPDATE audit_events SET {edit}", "position = 3 RETURNING id").fetchone()
        problems = log.problems("event_id")
        if edit.startswith(("lane", "position")):
            problems.remove(("EVENTS_MISSING", None))
        assert problems == [("EVENT_ALTERED", str(edited.id))], edit


@pytest.mark.parametrize(("first", "last"), [(1, 1), (3, 3), (2, 4), (6, 6), (4, 6), (1, 6)])
def test_a_removal_names_the_gap_however_the_log_goes_on(log, first, last):
    log.sql("DELETE FROM audit_events", f"position BETWEEN {first} AND {last}")
    expected = [("EVENTS_MISSING", first, last)] + [("ORIGIN_MISSING", None, None)] * (first == 1)
    assert log.gaps() == expected
    log.write(3)
    assert log.gaps() == expected


def test_swapped_events_are_both_named(log):
    log.sql("UPDATE audit_events SET position = 7 - position", "position IN (3, 4)")
    assert log.problems("position") == [("EVENT_ALTERED", 3), ("EVENT_ALTERED", 4)]


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({}, "EVENT_ALTERED"),
        ({"position": LENGTH + 1}, "EVENT_ALTERED"),
        ({"position": -1}, "EVENT_ALTERED"),
        ({"lane": str(INSTANCE), "position": 1}, "EVENT_ALTERED"),
        ({"mac": None}, "EVENT_UNSIGNED"),
        ({"position": None}, "EVENT_UNSIGNED"),
        (dict.fromkeys(["lane", "position", "previous_mac", "mac"]), "EVENT_UNSIGNED"),
    ],
)
def test_an_inserted_event_is_named_and_stops_no_writer(log, changes, code):
    forged = log.forge(3, **changes)
    log.write()
    assert log.problems("event_id") == [(code, forged)]


def test_an_event_moved_between_workspaces_shows_in_both(log, new_log):
    other, moved = new_log(), str(log.events()[2].id)
    log.sql(f"UPDATE audit_events SET workspace_id = '{other.id}'", "position = 3")
    assert log.gaps() == [("EVENTS_MISSING", 3, 3)]
    assert other.problems("event_id") == [("EVENT_ALTERED", moved)]


def test_a_whole_log_cannot_pass_for_another_workspaces(log, new_log):
    other = new_log()
    for table in TABLES:
        other.sql(f"DELETE FROM {table}")
        log.sql(f"UPDATE {table} SET workspace_id = '{other.id}'")
    assert set(other.problems()) == {("HEAD_ALTERED",), ("EVENT_ALTERED",), ("ORIGIN_MISSING",)}
    assert log.problems() == [("ORIGIN_MISSING",)]


def test_writers_do_not_sign_over_a_cut_tail_and_its_edited_head(log):
    log.sql("DELETE FROM audit_events", "position > 4")
    log.sql(f"UPDATE audit_heads SET position = 4, mac = '{log.events()[-1].mac}'")
    for _ in range(3):
        assert log.problems("lane") == [("HEAD_ALTERED", log.lane)]
    assert log.sql("SELECT FROM audit_heads").rowcount == 2


def test_a_cut_tail_whose_head_was_removed_shows(log):
    log.sql("DELETE FROM audit_events", "position > 4")
    log.sql("DELETE FROM audit_heads")
    for _ in range(2):
        assert log.problems("lane") == [("HEAD_MISSING", log.lane)]


def test_an_old_head_put_back_shows_before_and_after_the_lane_forks(log):
    log.write(2)
    log.restore(log.original, tables=["audit_heads"])
    assert log.problems("lane") == [("HEAD_ALTERED", log.lane)]
    log.write(3)
    assert set(log.problems()) == {("CHAIN_BROKEN",)}


def test_other_lanes_witness_one_that_is_removed_whole(log):
    log.widen(3)
    for _ in range(3):
        log.write()
    lane = next(str(event.lane) for event in log.events() if str(event.lane) != log.lane)
    for table in TABLES:
        log.sql(f"DELETE FROM {table}", f"lane = '{lane}'")
    for _ in range(4):
        assert log.problems("lane", "position") == [("EVENTS_MISSING", lane, 1)]


def test_other_lanes_witness_one_that_is_wound_back(log):
    log.widen(2)
    log.write()
    log.write()
    log.restore(log.original, f"lane = '{log.lane}'")
    for _ in range(6):
        assert log.problems("lane", "position") == [("EVENTS_MISSING", log.lane, LENGTH + 1)]


def test_only_a_checkpoint_shows_a_return_to_an_old_copy(log):
    log.write(3)
    checkpoint = log.verify()["checkpoint"]
    assert log.problems(checkpoint=checkpoint) == []
    log.restore(log.original)
    assert log.gaps(checkpoint=checkpoint) == [("EVENTS_MISSING", LENGTH + 1, LENGTH + 3)]
    log.write(3)
    assert log.problems("position", checkpoint=checkpoint) == [("CHECKPOINT_MISMATCH", LENGTH + 3)]
    assert log.problems() == []


def test_a_long_log_is_read_to_its_end_and_its_problems_are_capped(log):
    log.write(2100)
    assert log.problems() == []
    log.sql("DELETE FROM audit_events", "position = 1001")
    log.sql("UPDATE audit_events SET outcome = 'DENIED'", "position BETWEEN 1951 AND 2100")
    found = log.verify()
    assert (found["problem_count"], len(found["problems"])) == (151, 100)
    assert found["problems"][0]["message"] == f"Lane {log.lane} has lost event 1001."


def test_the_administrator_checks_every_log_and_sees_no_event(admin, log, database):
    log.sql("UPDATE audit_events SET request_id = 'private-4471'", "position = 3")
    # Neither a membership nor the workspace's own row is needed.
    database.execute("DELETE FROM workspaces WHERE id = %s", [log.id])
    response = admin.post("/v1/instance/audit-logs/verify", {})
    logs = {found["workspace_id"]: found for found in ok(response)["logs"]}
    assert not ok(response)["intact"]
    assert [log_id for log_id, found in logs.items() if not found["intact"]] == [log.id]
    assert logs[str(INSTANCE)]["event_count"]
    assert not [text for text in ("private-4471", "DOCUMENT_READ") if text in response.text]


def test_searches_finish_while_another_writer_holds_its_lane(log):
    log.owner.add("The office opens at nine.")
    with log.tenant.transaction() as tx, ThreadPoolExecutor(4) as pool:
        note(tx)
        assert all(pool.map(log.owner.search, ["office"] * 8))
        assert len(log.owner.items("audit-events", action="RETRIEVAL_QUERY")) == 8
        assert log.problems() == []
    assert log.problems() == []


def test_there_are_no_more_lanes_than_writers_at_once(log):
    for _ in range(5):
        log.widen(3)
    assert len(log.verify()["checkpoint"]) == 3


def test_rollbacks_and_visits_leave_no_gap(log, policy):
    with log.tenant.transaction() as tx:
        note(tx)
        tx.execute(sa.text("SAVEPOINT attempt"))
        note(tx)
        tx.execute(sa.text("ROLLBACK TO attempt"))
        note(tx)
        with tx.visiting(policy.tenant(log.tenant.workspace_id)) as again:
            note(again)
        note(tx)
    with log.tenant.transaction() as tx:
        note(tx)
        tx.execute(sa.text("ROLLBACK"))
    found = log.verify()
    assert (found["intact"], found["event_count"]) == (True, LENGTH + 4)


def test_a_batch_keeps_its_order_and_costs_one_statement_more_than_its_events(log, monkeypatch):
    statements = []
    with log.tenant.transaction() as tx:
        rows = tx.rows
        monkeypatch.setattr(tx, "rows", lambda s, **sent: statements.append(s) or rows(s, **sent))
        for _ in range(500):
            note(tx)
    assert len(statements) == 501
    assert [event.position for event in log.events()] == list(range(1, LENGTH + 501))


def test_busy_writers_raise_no_false_alarm(log, monkeypatch):
    monkeypatch.setattr("policy.audit.reading._EVENTS_PER_READ", 20)
    finished = threading.Barrier(5)

    def write():
        try:
            for turn in range(60):
                log.write(1 + turn % 3)
        finally:
            finished.wait()

    with ThreadPoolExecutor(4) as pool:
        writers, runs = [pool.submit(write) for _ in range(4)], [verify(log.tenant)]
        while finished.n_waiting < 4:
            runs.append(verify(log.tenant, runs[-1].checkpoint))
        finished.wait()
    assert [writer.result() for writer in writers] == [None] * 4
    assert [problem for run in runs for problem in run.problems] == []
    assert log.verify()["event_count"] == LENGTH + 4 * 120


TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0"))
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | TEXT | st.floats(-1e308, 1e308),
    lambda inner: st.lists(inner) | st.dictionaries(TEXT | st.integers(), inner),
)


def test_any_details_survive_being_stored(owner, policy):
    tenant = policy.tenant(UUID(owner.workspace_id))

    @given(JSON)
    @example(
        [-0.0, 1e22, 1.5e-7, 5e-324, 10**40, 1.0, (1, 2), {1: "a", "1": "b"}, Action.AUDIT_READ]
    )
    def store(value):
        with tenant.transaction() as tx:
            note(tx, value=value)

    store()
    assert verify(tenant).problems == []


def test_events_from_before_the_chains_are_kept_and_reported(server, database, secret_key):
    name = f"unchained_{uuid4().hex}"
    database.execute(f"CREATE DATABASE {name}")
    try:
        url = make_conninfo(server.owner_database_url, dbname=name)
        prepare_database(url, secret_key, "0002")
        with psycopg.connect(url) as connection:
            connection.execute(
                "INSERT INTO audit_events (workspace_id, id, action, outcome, details) SELECT"
                " %s, gen_random_uuid(), 'A', 'DENIED', '{}' FROM generate_series(1, 150)",
                [INSTANCE],
            )
        upgraded = PolicyService(prepare_database(url, secret_key), 1, server.token, secret_key)
        found = verify(upgraded.tenant(INSTANCE))
        assert (found.event_count, found.problem_count) == (150, 150)
        assert {problem.code for problem in found.problems} == {Damage.EVENT_UNSIGNED}
    finally:
        database.execute(f"DROP DATABASE {name} WITH (FORCE)")
        database.execute(f"DROP ROLE IF EXISTS {name}_app")
