"""What can be told of an answer without a model."""

import re
from collections.abc import Iterable
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.conversations.answers import EXTRACTS_LABEL, UNSURE_LABEL
from app.conversations.citations import without_markers
from policy.scope import TenantTx
from retrieval.analysis.folding import fold_case, normalize
from retrieval.tables import contents

_MARKER = re.compile(r" ?\[\d+\]")
_SOURCE_NAME = re.compile(r"\n\nFrom .*:\n")


def contains_any(content: str, expected: Iterable[str]) -> bool:
    """Case and spacing do not count. Nor do labels, markers or part of a longer number."""
    for label in (EXTRACTS_LABEL, UNSURE_LABEL):
        if content.startswith(label):
            content = _SOURCE_NAME.sub("\n", content.removeprefix(label))
    said = _plain(_MARKER.sub("", content))
    for text in filter(None, (_plain(without_markers(text)) for text in expected)):
        before = r"(?<!\d)" if text[0].isdigit() else ""
        after = r"(?!\d)" if text[-1].isdigit() else ""
        if re.search(before + re.escape(text) + after, said):
            return True
    return False


def is_exact(tx: TenantTx, citation: dict[str, Any]) -> bool:
    source = citation["source"]
    start, end = source["locator"]["start"], source["locator"]["end"]
    stored = sa.select(sa.func.substr(contents.c.text, start + 1, end - start)).where(
        tx.here(contents), contents.c.version_id == UUID(source["version_id"])
    )
    return bool(tx.execute(stored).scalar() == citation["quote"])


def _plain(text: str) -> str:
    return " ".join(fold_case(normalize(text)).split())
