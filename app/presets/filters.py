"""Combines two sets of search filters."""

from typing import Any

from app.contract import models
from retrieval.paths import folder_path, prefix_of


def narrowed(
    first: models.RetrievalFilters | None, second: models.RetrievalFilters | None
) -> models.RetrievalFilters:
    """What passes both."""
    one, other = (each.model_dump(exclude_none=True) if each else {} for each in (first, second))
    both = {**one, **other}
    for name in one.keys() & other.keys():
        both[name] = _common(name, one[name], other[name])
    return models.RetrievalFilters.model_validate(
        {"document_ids": []} if None in both.values() else both
    )


def _common(name: str, one: Any, other: Any) -> Any:
    """None if nothing can pass both."""
    if isinstance(one, list):
        return [value for value in one if value in other]
    if name == "folder":
        outer, inner = sorted(map(folder_path, (one, other)), key=len)
        return inner if prefix_of(inner).startswith(prefix_of(outer)) else None
    if name == "metadata":
        return (
            None
            if any(one[key] != other[key] for key in one.keys() & other.keys())
            else one | other
        )
    return max(one, other) if name == "created_after" else min(one, other)
