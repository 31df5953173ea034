"""A workspace's retrieval settings. Each change is a new version, and traces name theirs."""

from dataclasses import asdict, dataclass
from typing import Any

from infra.statements import Statement
from policy import workspaces
from policy.scope import MemberTx, TenantTx
from retrieval.tables import settings_versions

_CURRENT = Statement("""
    SELECT version, settings FROM retrieval_settings WHERE workspace_id = :workspace
    ORDER BY version DESC LIMIT 1
""")


@dataclass(frozen=True)
class RetrievalSettings:
    version: int = 0
    """Zero until the workspace changes anything."""
    semantic_weight: float | None = None
    """None chooses by the query and the languages."""
    graph_breadth: int = 200
    remove_duplicates: bool = True
    rerank: bool = True
    rerank_depth: int = 30
    multilingual: bool = False

    @property
    def revision(self) -> int:
        return self.version


def current(tx: TenantTx) -> RetrievalSettings:
    row = tx.first(_CURRENT)
    return RetrievalSettings(row.version, **row.settings) if row else RetrievalSettings()


def lock(tx: TenantTx) -> RetrievalSettings:
    workspaces.load(tx, lock=True)
    return current(tx)


def change(tx: MemberTx, before: RetrievalSettings, changes: dict[str, Any]) -> None:
    """`before` comes from `lock`."""
    settings = asdict(before) | changes
    version = settings.pop("version") + 1
    tx.insert(
        settings_versions, version=version, settings=settings, created_by=tx.scope.principal.id
    )
