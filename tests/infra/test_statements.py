from uuid import uuid4

import psycopg
import pytest

from infra.database import Database
from infra.errors import OutageError
from infra.statements import Statement

ECHO = Statement("SELECT CAST(:text AS text) AS text, pg_backend_pid() AS pid")


@pytest.fixture
def pool(server):
    return Database(server.owner_database_url, 1)


def test_values_stay_data_and_statements_outlive_a_rollback(pool):
    for text in ("'; SELECT 1 --", "报告 $1 :text"):
        with pytest.raises(psycopg.errors.DivisionByZero), pool.begin() as connection:  # noqa: PT012
            assert ECHO.rows(connection, {"text": text})[0].text == text
            Statement("SELECT 1 / 0").rows(connection, {})


def test_a_swallowed_failure_is_not_reported_as_committed(pool):
    with (
        pytest.raises(RuntimeError, match="rolled back"),
        pool.begin() as connection,
        pytest.raises(psycopg.errors.DivisionByZero),
    ):
        Statement("SELECT 1 / 0").rows(connection, {})


def test_a_connection_keeps_a_bounded_number_prepared(pool):
    with pool.begin() as connection:
        for number in [*range(150), 0]:
            assert Statement(f"SELECT {number} AS n").rows(connection, {})[0].n == number
        counting = Statement("SELECT count(*) AS n FROM pg_prepared_statements")
        assert counting.rows(connection, {})[0].n == 100


def test_a_lost_connection_is_an_outage_in_use_and_replaced_when_idle(pool, database):
    def end_own(connection):
        pid = ECHO.rows(connection, {"text": ""})[0].pid
        return lambda: database.execute("SELECT pg_terminate_backend(%s, 10000)", [pid])

    with pytest.raises(OutageError), pool.begin() as connection:  # noqa: PT012
        end_own(connection)()
        ECHO.rows(connection, {"text": ""})
    with pool.begin(workspace_id=uuid4()) as connection:
        end = end_own(connection)
    end()
    with pool.begin() as connection:
        assert ECHO.rows(connection, {"text": "back"})[0].text == "back"
