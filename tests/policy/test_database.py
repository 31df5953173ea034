"""Postgres enforces the separation of tenants again, whatever the application does."""

import psycopg
import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import app.api  # noqa: F401 (it imports every package's tables)
from app.migrations import prepare_database
from infra.database import Database, create_engine
from infra.errors import StartupError
from infra.schema import metadata
from policy.scope import INSTANCE
from tests.support.api import ok
from tests.support.instance import running_instance
from tests.support.sockets import Socket
from tests.support.world import World

# They hold the schema's version, and wake-ups that carry no data.
UNPROTECTED = {"alembic_version", "dramatiq.queue", "dramatiq.result", "dramatiq.worker"}
ACCOUNT_TABLES = {"federated_identities", "local_accounts", "sessions", "sign_in_links"}
WITHOUT_WORKSPACE = {"workspaces", "principals", "rate_limits", *ACCOUNT_TABLES}
DIRECTORY = {"members", "group_grants", *WITHOUT_WORKSPACE}

RELATIONS = """
    SELECT c.oid::regclass::text AS name, relrowsecurity AND relforcerowsecurity AS forced,
        EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attname = 'workspace_id')
            AS of_tenant
    FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'
"""


@pytest.fixture(scope="module")
def instance(tmp_path_factory):
    """With providers and rate limits, so that no table stays empty."""
    with running_instance(
        tmp_path_factory.mktemp("database"), CITEWELL_RATE_LIMITS="on"
    ) as running:
        yield running


@pytest.fixture(scope="module")
def server(instance):
    return instance.server


@pytest.fixture(scope="module")
def service_url(server):
    secret_key = (server.data_dir / "secret-key").read_text().strip()
    return prepare_database(server.owner_database_url, secret_key)


@pytest.fixture(scope="module")
def pool(service_url):
    """Of one connection, so that whatever a transaction left behind would show in the next."""
    return Database(service_url, 1)


def filled(instance):
    """A world, and the rows that no id names."""
    world = World(instance).populated()
    author, administrator = world.author, instance.administrator
    author.add(world.secret, external_id=world["external_id"], sensitivity="RESTRICTED")
    ok(author.patch("retrieval/settings", {"semantic_weight": 0.6}))
    quota = {"storage_bytes": 10**9, "monthly_tokens": 10**9}
    path = f"/v1/instance/workspaces/{world['workspace_id']}/quota"
    ok(administrator.request("PUT", path, quota, headers={"If-Match": "*"}))
    ok(administrator.post(f"/v1/instance/users/{world['user_id']}/sign-in-links"))
    with psycopg.connect(instance.server.owner_database_url) as database:
        database.execute(
            "INSERT INTO delegations (workspace_id, id, root_id, root_run_id, tool_run_id, depth,"
            " background) SELECT workspace_id, id, conversation_id, id, id, 1, false FROM runs"
            " WHERE id = %s",
            [world["run_id"]],
        )
    world.socket = Socket(author)
    return world


@pytest.fixture(scope="module")
def ours(instance):
    return filled(instance)


@pytest.fixture(scope="module")
def theirs(instance):
    return filled(instance)


@pytest.fixture
def tables(database, ours, theirs):
    """From the catalog: whether each is a tenant table. Those have rows of both worlds."""
    found = {r.name: r.of_tenant for r in database.execute(RELATIONS) if r.name not in UNPROTECTED}
    for name, of_tenant in found.items():
        for world in (ours, theirs):
            mine = f"workspace_id = '{world['workspace_id']}'" if of_tenant else "true"
            has_rows = database.execute(f"SELECT FROM {name} WHERE {mine} LIMIT 1").rowcount
            assert has_rows, f"an empty table proves nothing: have `filled` put a row in {name}"
    return found


def unfiltered(pool, tables, **keys):
    """The rows that the service's role gets when it asks for all, by table."""
    with pool.begin(**keys) as connection:
        found = {
            name: connection.exec_driver_sql(f"SELECT to_jsonb(t) FROM {name} t").scalars().all()
            for name in tables
        }
    return {name: rows for name, rows in found.items() if rows}


def unprotected(database):
    return {relation.name for relation in database.execute(RELATIONS) if not relation.forced}


def test_every_table_has_forced_row_level_security(database):
    assert unprotected(database) == UNPROTECTED


@pytest.mark.parametrize(
    ("statement", "name"),
    [
        ("CREATE TABLE notes (workspace_id uuid)", "notes"),
        ("CREATE TABLE dramatiq.notes (text text)", "dramatiq.notes"),
        ("CREATE VIEW names AS SELECT name FROM projects", "names"),
        ("ALTER TABLE projects NO FORCE ROW LEVEL SECURITY", "projects"),
        ("ALTER TABLE projects DISABLE ROW LEVEL SECURITY", "projects"),
    ],
)
def test_the_walk_finds_what_is_left_open(database, statement, name):
    with database.transaction(force_rollback=True):
        database.execute(statement)
        assert unprotected(database) - UNPROTECTED == {name}


def test_only_the_known_tables_have_no_workspace(database):
    without = {relation.name for relation in database.execute(RELATIONS) if not relation.of_tenant}
    assert without == WITHOUT_WORKSPACE | UNPROTECTED


def test_every_key_of_a_tenant_table_names_the_workspace():
    for table in metadata.tables.values():
        if "workspace_id" in table.c:
            keys = [c for c in table.constraints if isinstance(c, sa.UniqueConstraint)]
            keys += [i for i in table.indexes if i.unique] + [table.primary_key]
            keys += [
                f for f in table.foreign_key_constraints if "workspace_id" in f.referred_table.c
            ]
            assert all("workspace_id" in key.columns for key in keys), table.name


def test_with_no_filter_the_database_returns_nothing_foreign(pool, tables, ours, theirs):
    seen = unfiltered(pool, tables, workspace_id=ours["workspace_id"])
    assert seen.keys() == tables.keys() - ACCOUNT_TABLES - {"rate_limits"}
    foreign = [theirs.marker, theirs.secret, theirs.author.principal_id]
    foreign += [value for name, value in theirs.ids.items() if name != "lane"]
    for name, rows in seen.items():
        assert not [value for value in foreign if value in str(rows)], name
        if tables[name]:
            assert {row["workspace_id"] for row in rows} == {ours["workspace_id"]}, name
    assert unfiltered(pool, tables) == {}


def test_the_directory_sees_accounts_and_no_content(pool, tables, ours, theirs):
    assert unfiltered(pool, tables, realm="directory").keys() == DIRECTORY
    # As the service opens it, with the instance's own log and records of retries.
    seen = unfiltered(pool, tables, workspace_id=INSTANCE, realm="directory")
    for name in seen.keys() - DIRECTORY:
        assert {row["workspace_id"] for row in seen[name]} == {str(INSTANCE)}, name
    assert not [world for world in (ours, theirs) if world.secret in str(seen)]


def test_workers_claiming_jobs_see_jobs_alone_and_no_content_in_them(pool, tables, ours):
    seen = unfiltered(pool, tables, realm="jobs")
    assert seen.keys() == {"jobs"}
    assert ours["job_id"] in str(seen)
    assert ours.secret not in str(seen)
    assert ours.marker not in str(seen)


def test_outside_a_workspace_a_principal_sees_only_where_it_belongs(pool, tables, ours, theirs):
    seen = unfiltered(pool, tables, principal_id=ours.author.principal_id, groups=[ours.marker])
    assert {name: len(rows) for name, rows in seen.items()} == dict.fromkeys(
        ("principals", "members", "workspaces", "group_grants"), 1
    )
    assert theirs["workspace_id"] not in str(seen)


@pytest.mark.parametrize("realm", ["", "directory", "jobs"])
def test_no_row_can_be_written_into_another_workspace(pool, database, tables, ours, theirs, realm):
    for name in (name for name, of_tenant in tables.items() if of_tenant):
        if (realm, name) == ("jobs", "jobs"):
            continue
        columns = ", ".join(f'"{c.name}"' for c in metadata.tables[name].c if not c.computed)
        one = f"SELECT to_jsonb(t)::text FROM {name} t WHERE workspace_id = %s LIMIT 1"
        [row] = database.execute(one, [theirs["workspace_id"]]).fetchone()
        copy = f"SELECT {columns} FROM jsonb_populate_record(NULL::{name}, %s::jsonb)"
        with (
            pytest.raises(sa.exc.ProgrammingError, match="row-level security"),
            pool.begin(workspace_id=ours["workspace_id"], realm=realm) as connection,
        ):
            connection.exec_driver_sql(f"INSERT INTO {name} ({columns}) {copy}", (row,))


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE audit_events SET outcome = 'ALLOWED'",
        "DELETE FROM audit_events",
        "TRUNCATE audit_events",
        "ALTER TABLE documents DISABLE ROW LEVEL SECURITY",
    ],
)
def test_the_service_role_cannot_rewrite_the_log_or_the_rules(service_url, statement):
    with (
        psycopg.connect(service_url) as connection,
        pytest.raises(psycopg.errors.InsufficientPrivilege),
    ):
        connection.execute(statement)


def test_a_role_that_could_bypass_the_rules_is_refused(server, service_url):
    Database(service_url, 1).check_role()
    with pytest.raises(StartupError, match="row-level security"):
        Database(server.owner_database_url, 1).check_role()


@pytest.mark.filterwarnings("ignore::sqlalchemy.exc.SAWarning", "ignore::UserWarning")
def test_the_tables_agree_with_the_migrations(server):
    def declared(name, kind, _parents):
        return not (kind == "index" and name.startswith("embeddings_hnsw_"))

    with create_engine(server.owner_database_url).connect() as connection:
        context = MigrationContext.configure(connection, opts={"include_name": declared})
        assert compare_metadata(context, metadata) == []
