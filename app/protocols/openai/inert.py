"""Keeps an answer from making a chat front end load anything: its address could carry data out."""

import re

_TAGS = "img|image|picture|iframe|video|audio|source|object|embed|link|style|svg|script|input|meta"
_LOADING = re.compile(rf"(?<=!)\[|<(?=(?:{_TAGS})(?![a-z]))", re.IGNORECASE)
_UNFINISHED = re.compile(r"(?:!|<[a-z]{0,7})\Z", re.IGNORECASE)


class Inert:
    """Escapes images and loading HTML as text streams by, in code too, since renderers differ."""

    def __init__(self) -> None:
        self._held = ""

    def feed(self, text: str, *, last: bool = False) -> str:
        text = self._held + text
        unfinished = None if last else _UNFINISHED.search(text, max(0, len(text) - 8))
        cut = unfinished.start() if unfinished else len(text)
        self._held = text[cut:]
        return _LOADING.sub(lambda found: r"\[" if found[0] == "[" else "&lt;", text[:cut])
