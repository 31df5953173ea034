from uuid import uuid4

import pytest

from infra.embedded_postgres import EmbeddedPostgres


@pytest.fixture
def empty_database(server, database):
    """The owner's address of a new database, in the shared instance's Postgres."""
    name = f"empty_{uuid4().hex}"
    database.execute(f"CREATE DATABASE {name}")
    yield EmbeddedPostgres(server.data_dir).url_of(name)
    database.execute(f"DROP DATABASE {name} WITH (FORCE)")
    database.execute(f"DROP ROLE IF EXISTS {name}_app")
