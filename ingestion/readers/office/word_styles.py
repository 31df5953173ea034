"""Which paragraphs of a DOCX file are headings or list items, and the numbers Word shows."""

import re

from ingestion.readers.flow import integer
from ingestion.readers.xml_parts import Element, attribute, child, children

_HEADING = re.compile(r"heading ?([1-9])")
_LEVELS = 9
_NUMERALS = "m cm d cd c xc l xl x ix v iv i"
_VALUES = (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1)


def value(element: Element | None, *path: str) -> str:
    return attribute(child(element, *path), "val")


def is_on(element: Element | None, *path: str) -> bool:
    found = child(element, *path)
    return found is not None and attribute(found, "val") not in ("0", "false", "off")


class Styles:
    def __init__(self, styles: Element | None, numbering: Element | None) -> None:
        self._styles = {attribute(s, "styleId"): s for s in children(styles, "style")}
        self._lists = {attribute(n, "numId"): n for n in children(numbering, "num")}
        self._schemes = {
            attribute(scheme, "abstractNumId"): scheme
            for scheme in children(numbering, "abstractNum")
        }
        self._counts: dict[str, dict[int, int]] = {}
        self._started: set[tuple[str, int]] = set()

    def heading_level(self, properties: Element | None) -> int | None:
        """Return 0 for the title, 1 to 9 for a heading, and None for body text."""
        outline = value(properties, "outlineLvl")
        style_id = value(properties, "pStyle")
        lineage: list[Element | None] = [*self._lineage(style_id)]
        for style in lineage or [None]:
            if outline := outline or value(style, "pPr", "outlineLvl"):
                return integer(outline) + 1 if 0 <= integer(outline) < _LEVELS else None
            style_name = (value(style, "name") or style_id).lower()
            if match := _HEADING.fullmatch(style_name):
                return int(match[1])
            if style_name == "title":
                return 0
        return None

    def next_label(self, properties: Element | None) -> str | None:
        """Count a paragraph, and return its number or bullet if it is in a list."""
        lineage = self._lineage(value(properties, "pStyle"))
        sources = [child(properties, "numPr"), *(child(s, "pPr", "numPr") for s in lineage)]
        list_id = next(filter(None, (value(source, "numId") for source in sources)), "0")
        if list_id == "0":
            return None
        depth = integer(next(filter(None, (value(source, "ilvl") for source in sources)), ""))
        depth = min(max(depth, 0), _LEVELS - 1)
        level = self._level(list_id, depth)
        # Lists that share a scheme share its count, unless one restarts it.
        counts = self._counts.setdefault(value(self._lists.get(list_id), "abstractNumId"), {})
        counts[depth] = counts[depth] + 1 if depth in counts else integer(value(level, "start"), 1)
        restart = value(self._override(list_id, depth), "startOverride")
        if restart and (list_id, depth) not in self._started:
            counts[depth] = integer(restart)
        self._started.add((list_id, depth))
        for deeper in range(depth + 1, _LEVELS):
            counts.pop(deeper, None)
        if level is None or value(level, "numFmt") == "bullet":
            return "-"

        def number(match: re.Match[str]) -> str:
            outer = self._level(list_id, int(match[1]) - 1)
            count = counts.get(int(match[1]) - 1, integer(value(outer, "start"), 1))
            return _spell(count, "" if is_on(level, "isLgl") else value(outer, "numFmt"))

        return re.sub(r"%([1-9])", number, value(level, "lvlText")[:100])

    def _lineage(self, style_id: str) -> list[Element]:
        found: list[Element] = []
        while style_id and style_id in self._styles and len(found) < 10:
            found.append(self._styles[style_id])
            style_id = value(found[-1], "basedOn")
        return found

    def _override(self, list_id: str, depth: int) -> Element | None:
        return _at_depth(self._lists.get(list_id), "lvlOverride", depth)

    def _level(self, list_id: str, depth: int) -> Element | None:
        own = child(self._override(list_id, depth), "lvl")
        scheme = self._schemes.get(value(self._lists.get(list_id), "abstractNumId"))
        if (style := self._styles.get(value(scheme, "numStyleLink"))) is not None:
            source = self._lists.get(value(style, "pPr", "numPr", "numId"))
            scheme = self._schemes.get(value(source, "abstractNumId"))
        return own if own is not None else _at_depth(scheme, "lvl", depth)


def _at_depth(parent: Element | None, tag: str, depth: int) -> Element | None:
    return next((e for e in children(parent, tag) if attribute(e, "ilvl") == str(depth)), None)


def _spell(count: int, style: str) -> str:
    if style == "none":
        return ""
    if style.endswith("Letter") and 0 < count < 500:
        text = chr(ord("a") + (count - 1) % 26) * ((count - 1) // 26 + 1)
    elif style.endswith("Roman") and 0 < count < 4000:
        text = ""
        for numeral, worth in zip(_NUMERALS.split(), _VALUES, strict=True):
            times, count = divmod(count, worth)
            text += numeral * times
    else:
        text = f"{count:02}" if style == "decimalZero" else str(count)
    return text.upper() if style.startswith("upper") else text
