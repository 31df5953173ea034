"""What a passage needs in order to be understood alone."""

from bisect import bisect_left
from collections.abc import Callable

from ingestion.chunking.pieces import Budget

# Headings and column names may each take this share of the window.
_SHARE = 0.2


def heading_context(title: str | None, heading_path: tuple[str, ...], limit: Budget) -> str:
    names: dict[str, str] = {}
    for name in (title or "", *heading_path):
        if name := " ".join(name[: limit.characters].split()):
            names.setdefault(name.casefold(), name)
    parts = list(names.values())
    # The title and the nearest heading say the most, so the headings between them go first.
    while len(parts) > 2 and not _within_share(" > ".join(parts), limit, _SHARE):
        del parts[1]
    if len(parts) == 2 and not _within_share(" > ".join(parts), limit, _SHARE):
        parts[0] = _shorten(parts[0], limit, _SHARE * 0.6)
    return _shorten(" > ".join(filter(None, parts)), limit, _SHARE)


def fitted_name(name: str, count: Callable[[str], int], window: int) -> str:
    """Return a document's name, less its outer folders if it would take too much of the window."""
    while name and count(name) > window * _SHARE:
        name = name.partition(" > ")[2] or name[: len(name) * 3 // 4]
    return name


def column_context(columns: tuple[str, ...], limit: Budget) -> str:
    return _shorten(" | ".join(columns), limit, _SHARE) if any(columns) else ""


def _within_share(text: str, limit: Budget, share: float) -> bool:
    return len(text) <= limit.characters * share and limit.count(text) <= limit.tokens * share


def _shorten(text: str, limit: Budget, share: float) -> str:
    if _within_share(text, limit, share):
        return text
    lengths = range(1, min(len(text), limit.characters) + 1)
    length = bisect_left(lengths, True, key=lambda n: not _within_share(text[:n], limit, share))
    space = text.rfind(" ", length // 2, length + 1)
    return text[: space if space > 0 else length].rstrip(" >|")
