"""Statements that go straight to libpq.

For the short statements that every search and every streamed token make, SQLAlchemy and the
driver's cursors cost more than the database does, and hand over the interpreter's lock several
times. These are compiled once, prepared once on each connection, and take one blocking call.
"""

import hashlib
from collections import namedtuple
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import psycopg
import sqlalchemy as sa
from psycopg import abc, pq
from psycopg.adapt import PyFormat, Transformer
from psycopg.pq.abc import PGresult
from sqlalchemy.dialects.postgresql.psycopg import PGDialect_psycopg
from sqlalchemy.sql.compiler import SQLCompiler

_DIALECT = PGDialect_psycopg(paramstyle="numeric_dollar")  # type: ignore[no-untyped-call]
_MOST_PREPARED = 100


@dataclass(frozen=True)
class _Compiled:
    name: bytes
    sql: bytes
    values: list[Any]
    """Those that are part of the statement, as they are sent."""
    open_places: dict[int, str]


def _dumped(adapter: abc.Transformer, values: list[Any]) -> list[Any]:
    return list(adapter.dump_sequence(values, [PyFormat.TEXT] * len(values)))


def _compile(clause: sa.ClauseElement) -> _Compiled:
    compiled = clause.compile(dialect=_DIALECT)
    assert isinstance(compiled, SQLCompiler)
    sql, binds = compiled.string.encode(), compiled.binds
    names = dict(enumerate(compiled.positiontup or ()))
    return _Compiled(
        b"citewell_" + hashlib.sha256(sql).hexdigest()[:32].encode(),
        sql,
        _dumped(Transformer(), [binds[name].value for name in names.values()]),
        {at: name for at, name in names.items() if binds[name].required},
    )


class Statement:
    """Postgres infers each value's type. Send JSON as text, and use `= ANY` in place of `IN`."""

    def __init__(self, sql: str | sa.ClauseElement, *, binary: bool = False) -> None:
        """`binary` results are quicker for bytes and numbers."""
        self._compiled = _compile(sa.text(sql) if isinstance(sql, str) else sql)
        self._format = pq.Format.BINARY if binary else pq.Format.TEXT
        self._row: Any = None

    def rows(self, connection: sa.Connection, given: Mapping[str, Any]) -> list[Any]:
        """Run it, and return named tuples."""
        compiled, link = self._compiled, _driver_of(connection).pgconn
        prepared: dict[bytes, abc.Transformer] = connection.info.setdefault("prepared", {})
        by_name = prepares(connection)
        if compiled.name not in prepared:
            if len(prepared) >= _MOST_PREPARED:
                oldest = next(iter(prepared))
                if by_name:
                    command(connection, f"DEALLOCATE {oldest.decode()}")
                del prepared[oldest]
            if by_name:
                _checked(link.prepare(compiled.name, compiled.sql))
            prepared[compiled.name] = Transformer(_driver_of(connection))
        adapter = prepared[compiled.name]
        sent, places = compiled.values.copy(), compiled.open_places
        dumped = _dumped(adapter, [given[name] for name in places.values()])
        for at, value in zip(places, dumped, strict=True):
            sent[at] = value
        if by_name:
            result = _checked(link.exec_prepared(compiled.name, sent, result_format=self._format))
        else:
            result = _checked(link.exec_params(compiled.sql, sent, result_format=self._format))
        if not result.ntuples:
            return []
        if self._row is None:
            names = [(result.fname(at) or b"").decode() for at in range(result.nfields)]
            self._row = namedtuple("Row", names, rename=True)  # type: ignore[misc]
        adapter.set_pgresult(result, format=self._format)
        try:
            return adapter.load_rows(0, result.ntuples, self._row._make)
        finally:
            adapter.set_pgresult(None)


def command(connection: sa.Connection, sql: str) -> bytes | None:
    """Run statements that return nothing, and give the last one's tag."""
    return _checked(_driver_of(connection).pgconn.exec_(sql.encode())).command_status


def prepares(connection: sa.Connection) -> bool:
    """False behind a pooler."""
    return _driver_of(connection).prepare_threshold is not None


def _driver_of(connection: sa.Connection) -> psycopg.Connection[Any]:
    driver: psycopg.Connection[Any] | None = connection.connection.driver_connection
    assert driver is not None
    return driver


def _checked(result: PGresult) -> PGresult:
    if result.status != pq.ExecStatus.FATAL_ERROR:
        return result
    if result.error_field(pq.DiagnosticField.SQLSTATE):
        raise psycopg.errors.error_from_result(result)
    raise psycopg.OperationalError(result.get_error_message())
