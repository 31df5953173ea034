"""Finding documents by folder and pattern, as SQL conditions. The caller adds the predicate."""

import sqlalchemy as sa

from policy.visibility import Condition
from retrieval import globs
from retrieval.paths import LAST_CHARACTER, folder_path, prefix_of
from retrieval.tables import documents

_PATH = documents.c.path


def _starts_with(start: str) -> Condition:
    """As a range, since row-level security keeps LIKE off the index."""
    if not start:
        return _PATH.is_not(None)
    return (start <= _PATH) & (start + LAST_CHARACTER > _PATH)


def _after(prefix: str) -> sa.ColumnElement[str]:
    return sa.func.substr(_PATH, len(prefix) + 1, type_=sa.Text) if prefix else _PATH


def _like_text(text: str) -> str:
    return text.replace("\\", "\\\\").replace("%", "\\%").replace("_", "\\_")


def matching(
    folder: str | None, pattern: str | None = None, recursive: bool | None = None
) -> list[Condition]:
    """Both are as the caller wrote them. With neither, documents without a path pass too."""
    if folder is None and not pattern:
        return []
    prefix = prefix_of(folder_path(folder or ""))
    glob = globs.parse(pattern) if pattern else None
    if recursive is None:
        recursive = folder is None or bool(pattern and ("/" in pattern or "**" in pattern))
    rest = _after(prefix)
    conditions = [_starts_with(prefix + (glob.texts[0] if glob and not glob.names_only else ""))]
    if not recursive:
        conditions.append(sa.func.strpos(rest, "/") == 0)
    if glob:
        subject = sa.func.split_part(_PATH, "/", -1) if glob.names_only else rest
        # LIKE costs a fraction of the expression, and rules out most paths.
        likely = subject.like("%".join(map(_like_text, glob.texts)))
        conditions.append(sa.case((likely, subject.regexp_match(f"^{glob.regex}$")), else_=False))
    return conditions


def subfolders(folder: str) -> tuple[sa.Label[str], Condition]:
    """The name of the subfolder that holds a document, and the condition that one does."""
    prefix = prefix_of(folder)
    rest = _after(prefix)
    name = sa.func.split_part(rest, "/", 1, type_=sa.Text).label("name")
    return name, _starts_with(prefix) & (sa.func.strpos(rest, "/") > 0)
