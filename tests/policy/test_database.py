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
from tests.support.world import populate


@pytest.fixture(scope="module")
def service_url(server):
    secret_key = (server.data_dir / "secret-key").read_text().strip()
    return prepare_database(server.owner_database_url, secret_key)


def test_every_table_has_forced_row_level_security(database):
    open_tables = database.execute(
        "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace"
        " AND relkind IN ('r', 'p', 'v', 'm') AND NOT (relrowsecurity AND relforcerowsecurity)"
    ).fetchall()
    assert open_tables == [("alembic_version",)]


def test_every_key_of_a_tenant_table_names_the_workspace():
    for table in metadata.tables.values():
        if "workspace_id" in table.c:
            keys = [c for c in table.constraints if isinstance(c, sa.UniqueConstraint)]
            keys += [i for i in table.indexes if i.unique] + [table.primary_key]
            keys += [
                f for f in table.foreign_key_constraints if "workspace_id" in f.referred_table.c
            ]
            assert all("workspace_id" in key.columns for key in keys), table.name


def test_with_no_filter_the_database_returns_nothing_foreign(admin, owner, service_url):
    theirs = populate(admin.new_workspace())
    populate(owner)
    pool = Database(service_url, 1)
    for table in metadata.tables.values():
        with pool.begin(workspace_id=owner.workspace_id) as connection:
            rows = connection.execute(sa.select(table)).all()
        assert not [value for value in theirs.values() if value in str(rows)], table.name
        if "workspace_id" in table.c:
            assert {str(row.workspace_id) for row in rows} <= {owner.workspace_id}
        # The same connection again, now for no tenant.
        with pool.begin() as connection:
            assert connection.execute(sa.select(table)).all() == [], table.name


def test_a_row_cannot_be_written_into_another_workspace(admin, owner, service_url):
    row = {"workspace_id": admin.new_workspace().workspace_id, "id": owner.workspace_id}
    statement = sa.insert(metadata.tables["projects"]).values(**row, name="A", visibility="MEMBERS")
    with (
        pytest.raises(sa.exc.ProgrammingError, match="row-level security"),
        Database(service_url, 1).begin(workspace_id=owner.workspace_id) as connection,
    ):
        connection.execute(statement)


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
