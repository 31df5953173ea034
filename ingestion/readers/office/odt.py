"""OpenDocument text, as it reads with every tracked change accepted."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from ingestion.extraction import BlockKind, Extraction
from ingestion.readers import limits, progress
from ingestion.readers.archives import Archive, locked, open_archive
from ingestion.readers.composing import Composer
from ingestion.readers.flow import Cell, Item, Paragraph, Table, integer, listed, margin, note
from ingestion.readers.xml_parts import (
    Element,
    attribute,
    child,
    children,
    descendants,
    first_text,
    load,
    name,
)

MEDIA_TYPE = "application/vnd.oasis.opendocument.text"

_UNSEEN = frozenset(
    {"tracked-changes", "annotation", "binary-data", "ruby-text", "desc", "forms", "script"}
    | {"hidden-text", "table-of-content-source", "number"}
)
_CHARACTERS = {"s": " ", "tab": " ", "line-break": "\n"}
# Office suites pad a table with thousands of repeats of an empty cell.
_REPEATS = 100


def read_odt(path: Path) -> Extraction:
    with open_archive(path) as archive:
        manifest = _optional(archive, "META-INF/manifest.xml")
        if next(descendants(manifest, "encryption-data"), None) is not None:
            raise locked()
        content = load(archive, "content.xml")
        styles = _optional(archive, "styles.xml")
        title = first_text(_optional(archive, "meta.xml"), "title")
    story = _Story([content, styles])
    composer = Composer()
    composer.add(story.margins(styles, "header"))
    body = child(content, "body", "text")
    elements = [] if body is None else list(body)
    for index, element in enumerate(elements):
        progress.report(index / len(elements))
        composer.add(story.blocks([element]))
    composer.add(story.margins(styles, "footer"))
    return composer.finish(MEDIA_TYPE, title)


def _optional(archive: Archive, part: str) -> Element | None:
    return load(archive, part) if part in archive else None


class _Story:
    def __init__(self, roots: list[Element | None]) -> None:
        self._numbered = {
            (attribute(style, "name"), integer(attribute(level, "level")))
            for root in roots
            for style in descendants(root, "list-style")
            for level in children(style, "list-level-style-number")
        }
        self._titles = {"Title"} | {
            attribute(style, "name")
            for style in descendants(roots[0], "style")
            if attribute(style, "parent-style-name") == "Title"
        }
        self._last_numbers: dict[tuple[str, int], int] = {}
        self._cells = 0

    def margins(self, styles: Element | None, kind: str) -> Iterable[Item]:
        pages = descendants(styles, "master-page")
        areas = (area for page in pages for area in page if name(area).startswith(kind))
        return dict.fromkeys(margin(self.blocks(area)) for area in areas)

    def blocks(self, elements: Iterable[Element], style: str = "", depth: int = 0) -> list[Item]:
        items: list[Item] = []
        for element in elements:
            tag = name(element)
            if tag in ("p", "h"):
                after: list[Item] = []
                text = self._inline(element, after)
                if tag == "h" or attribute(element, "style-name") in self._titles:
                    level = integer(attribute(element, "outline-level"), int(tag == "h"))
                    items += [Paragraph(text, BlockKind.HEADING, level), *after]
                else:
                    items += [Paragraph(text), *after]
            elif tag == "list":
                items += self._list(element, attribute(element, "style-name") or style, depth + 1)
            elif tag == "table":
                items.append(self._table(element))
            elif tag not in _UNSEEN and attribute(element, "display") != "none":
                items += self.blocks(element, style, depth)
        return items

    def _list(self, element: Element, style: str, depth: int) -> list[Item]:
        items: list[Item] = []
        resumed = attribute(element, "continue-numbering") == "true"
        resumed = resumed or bool(attribute(element, "continue-list"))
        number = self._last_numbers.get((style, depth), 0) if resumed else 0
        for entry in element:
            found = self.blocks(entry, style, depth)
            first = found[0] if found and name(entry) == "list-item" else None
            if isinstance(first, Paragraph) and first.kind == BlockKind.PARAGRAPH:
                number = integer(attribute(entry, "start-value"), number + 1)
                label = f"{number}." if (style, depth) in self._numbered else "-"
                found[0] = listed(label, first.text)
            items += found
        self._last_numbers[style, depth] = number
        return items

    def _inline(self, parent: Element, after: list[Item]) -> str:
        parts = [(parent.text or "").replace("\n", " ")]
        for element in parent:
            tag = name(element)
            if tag in _CHARACTERS:
                parts.append(_CHARACTERS[tag])
            elif tag == "note":
                label = first_text(element, "note-citation")
                parts.append(f"[{label}]")
                after.append(note(label, self.blocks(children(element, "note-body"))))
            elif ":drawing:" in str(element.tag):
                after += self.blocks(element)
            elif tag not in _UNSEEN:
                parts.append(self._inline(element, after))
            parts.append((element.tail or "").replace("\n", " "))
        return "".join(parts)

    def _table(self, element: Element) -> Table:
        table = Table()
        for row in _rows(element):
            cells = []
            for cell in children(row, "table-cell"):
                across = integer(attribute(cell, "number-columns-spanned"), 1)
                down = integer(attribute(cell, "number-rows-spanned"), 1)
                cells += [Cell(self.blocks(cell), across, down)] * _repeats(cell, "columns")
            self._cells += len(cells) * _repeats(row, "rows")
            limits.check(self._cells, limits.TABLE_CELLS, "table cells")
            table.rows += [cells] * _repeats(row, "rows")
        marked = len(list(children(child(element, "table-header-rows"), "table-row")))
        table.header_rows = marked or None
        return table


def _rows(parent: Element) -> Iterator[Element]:
    for element in parent:
        if name(element) == "table-row":
            yield element
        else:
            yield from _rows(element)


def _repeats(element: Element, axis: str) -> int:
    # Repeats of a nested table would multiply at each level.
    if next(descendants(element, "table"), None) is not None:
        return 1
    return min(max(integer(attribute(element, f"number-{axis}-repeated"), 1), 1), _REPEATS)
