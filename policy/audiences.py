"""Whether words may be copied from one place to another without reaching anyone new.

It compares the rules and not today's members, so that it still holds when someone joins.
"""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Self
from uuid import UUID

from infra.schema import Row
from policy.scope import TenantTx
from policy.tables import projects


@dataclass(frozen=True)
class Audience:
    """Who may read something, class aside."""

    project_id: UUID | None = None
    readers: frozenset[UUID | str] | None = None
    """Principals' ids and groups' names. None is everyone."""

    @classmethod
    def of(cls, row: Row) -> Self:
        """`row` is a document, or a hold on one of its versions."""
        named = None if row.reader_ids is None else frozenset(row.reader_ids + row.reader_groups)
        return cls(row.project_id, named)

    @classmethod
    def only(cls, principal_id: UUID) -> Self:
        return cls(None, frozenset([principal_id]))


def reaches_no_one_new(tx: TenantTx, target: Audience, sources: Collection[Audience]) -> bool:
    """Whether whoever reads `target` is in the audience of each of the `sources` too."""
    for source in sources:
        if source.readers and not (target.readers and target.readers <= source.readers):
            return False
    others = {source.project_id for source in sources} - {None, target.project_id}
    closed = tx.select(projects, projects.c.id.in_(others), projects.c.visibility != "WORKSPACE")
    return not (others and tx.execute(closed).first())
