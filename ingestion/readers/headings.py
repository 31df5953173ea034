"""Keeps track of the headings above the current place in a document."""

_LONGEST = 200


def short_name(text: str) -> str:
    """Return `text` on one line, short enough to be stored with every passage under it."""
    return " ".join(text.split())[:_LONGEST].rstrip()


class HeadingTrail:
    def __init__(self) -> None:
        self._open: list[tuple[float, str]] = []
        self.path: tuple[str, ...] = ()

    def enter(self, level: float, name: str) -> None:
        """Open a heading, closing those at its level or deeper. Outer levels are lower."""
        self._open = [entry for entry in self._open if entry[0] < level]
        if name := short_name(name):
            self._open.append((level, name))
        self.path = tuple(name for _, name in self._open)
