"""What the packages' table definitions share. Only migrations change the schema."""

from collections.abc import Iterable
from typing import Any, TypeAlias

import sqlalchemy as sa
from sqlalchemy.sql.schema import SchemaItem

Row: TypeAlias = sa.Row[*tuple[Any, ...]]

metadata = sa.MetaData(
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(column_0_N_name)s_fkey",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
        "ix": "%(table_name)s_%(column_0_N_name)s_idx",
    }
)

Time = sa.DateTime(timezone=True)


def integer_array(values: Iterable[int]) -> str:
    """An array literal. The driver takes far longer to adapt a long list."""
    return "{" + ",".join(map(str, values)) + "}"


def required(name: str, kind: Any, *constraints: SchemaItem, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, *constraints, nullable=False, **options)


def optional(name: str, kind: Any, *constraints: SchemaItem) -> sa.Column[Any]:
    return sa.Column(name, kind, *constraints)


def created_at() -> sa.Column[Any]:
    # The clock, not the transaction's start, so that the rows of one batch keep their order.
    return required("created_at", Time, server_default=sa.text("clock_timestamp()"))


def revision() -> sa.Column[Any]:
    """Counts a row's edits. It is the resource's ETag."""
    return required("revision", sa.Integer, server_default="1")


def tenant_table(name: str, *items: SchemaItem) -> sa.Table:
    """A table whose key starts with `workspace_id`. Its migration must force row-level security."""
    return sa.Table(name, metadata, required("workspace_id", sa.Uuid, primary_key=True), *items)


def resource_table(name: str, *items: SchemaItem) -> sa.Table:
    return tenant_table(name, required("id", sa.Uuid, primary_key=True), created_at(), *items)


def in_workspace() -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(["workspace_id"], ["workspaces.id"], ondelete="CASCADE")


def child_of(parent: str, column: str, key: str = "id") -> sa.ForeignKeyConstraint:
    # Foreign keys ignore row-level security, so the workspace is part of each one.
    return sa.ForeignKeyConstraint(
        ["workspace_id", column], [f"{parent}.workspace_id", f"{parent}.{key}"], ondelete="CASCADE"
    )
