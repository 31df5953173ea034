"""Word documents, as they read with every tracked change accepted."""

from collections.abc import Iterator
from pathlib import Path

from ingestion.extraction import BlockKind, Extraction
from ingestion.readers import progress
from ingestion.readers.archives import open_archive
from ingestion.readers.attachments import read_attachment
from ingestion.readers.composing import Composer
from ingestion.readers.flow import Cell, Item, Paragraph, Table, integer, listed, margin, note
from ingestion.readers.office.package import Part, main_part, stated_title, stated_type
from ingestion.readers.office.word_styles import Styles, is_on, value
from ingestion.readers.xml_parts import Element, attribute, child, children, descendants, name

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"

_UNSEEN = frozenset({"del", "moveFrom", "pPr", "rPr", "sdtPr", "sectPr", "tcPr", "rt"})
_CHARACTERS = {"tab": " ", "ptab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_NOTES = {"footnoteReference": "footnote", "endnoteReference": "endnote"}


def read_docx(path: Path) -> Extraction:
    with open_archive(path) as archive:
        main = main_part(archive, "word/document.xml")
        styles = Styles(main.load_related("styles"), main.load_related("numbering"))
        composer = Composer()
        _add_margins(composer, main, "header", styles)
        story = _Story(main, styles)
        body = list(_content(child(main.load(), "body"), ("p", "tbl", "altChunk")))
        for index, element in enumerate(body):
            progress.report(index / len(body))
            if name(element) != "altChunk":
                composer.add([*story.block(element), *story.take_notes()])
            elif part := main.target(element):
                read_attachment(composer, archive.read(part), part, None)
        composer.add(story.unfinished())
        _add_margins(composer, main, "footer", styles)
        return composer.finish(stated_type(main, MEDIA_TYPE), stated_title(archive))


def _add_margins(composer: Composer, main: Part, kind: str, styles: Styles) -> None:
    found = (margin(_Story(part, styles).blocks(part.load())) for part in main.related(kind))
    composer.add(dict.fromkeys(found))


def _content(parent: Element | None, wanted: tuple[str, ...]) -> Iterator[Element]:
    """Yield the wanted children, looking through content controls and other wrappers."""
    for element in _shown(parent):
        if name(element) in wanted:
            yield element
        else:
            yield from _content(element, wanted)


def _shown(parent: Element | None) -> Iterator[Element]:
    for element in parent if parent is not None else ():
        tag = name(element)
        if tag == "AlternateContent":
            # Each branch holds the same content, for another version of Word.
            worded = (b for b in element if next(descendants(b, "t"), None) is not None)
            yield from [next(worded, element[0])] if len(element) else []
        elif tag == "sdt" and is_on(element, "sdtPr", "showingPlcHdr"):
            continue
        elif tag not in _UNSEEN and not (tag == "r" and is_on(element, "rPr", "vanish")):
            yield element


class _Story:
    """Reads one part's text. A note follows the paragraph or table that refers to it."""

    def __init__(self, part: Part, styles: Styles) -> None:
        self._part = part
        self._styles = styles
        self._unread = {
            (kind, attribute(element, "id")): element
            for kind in _NOTES.values()
            for element in children(part.load_related(kind + "s"), kind)
        }
        self._cited: list[tuple[int, Element]] = []
        self._count = 0
        self._carried = ""

    def blocks(self, parent: Element) -> list[Item]:
        carried, self._carried = self._carried, ""
        items: list[Item] = []
        for element in _content(parent, ("p", "tbl")):
            items += self.block(element)
        items += self.unfinished()
        self._carried = carried
        return items

    def block(self, element: Element) -> list[Item]:
        if name(element) == "tbl":
            return [*self.unfinished(), self._table(element)]
        boxes: list[Item] = []
        text = self._inline(element, boxes)
        text, self._carried = self._carried + text, ""
        properties = child(element, "pPr")
        if properties is None:
            return [Paragraph(text), *boxes]
        if any(child(properties, "rPr", mark) is not None for mark in ("del", "moveFrom")):
            # The paragraph mark was deleted, so what is left joins the next paragraph.
            self._carried = text
            return boxes
        label = self._styles.next_label(properties)
        level = self._styles.heading_level(properties)
        if level is not None and text.strip():
            text = f"{label} {text}" if label and label != "-" else text
            return [Paragraph(text, BlockKind.HEADING, level), *boxes]
        return [listed(label, text) if label else Paragraph(text), *boxes]

    def unfinished(self) -> list[Item]:
        text, self._carried = self._carried, ""
        return [Paragraph(text)] if text else []

    def take_notes(self) -> list[Item]:
        notes: list[Item] = []
        while self._cited:
            number, element = self._cited.pop(0)
            notes.append(note(number, self.blocks(element)))
        return notes

    def _inline(self, parent: Element, boxes: list[Item]) -> str:
        parts = []
        for element in _shown(parent):
            tag = name(element)
            if tag == "t":
                parts.append((element.text or "").replace("\n", " "))
            elif tag in _CHARACTERS:
                parts.append(_CHARACTERS[tag])
            elif tag == "txbxContent":
                boxes += self.blocks(element)
            elif tag in ("relIds", "chart"):
                boxes += self._part.graphic_text(element)
            elif tag in _NOTES:
                cited = self._unread.pop((_NOTES[tag], attribute(element, "id")), None)
                if cited is not None:
                    self._count += 1
                    self._cited.append((self._count, cited))
                    parts.append(f"[{self._count}]")
            else:
                parts.append(self._inline(element, boxes))
        return "".join(parts)

    def _table(self, element: Element) -> Table:
        table = Table()
        for row in _content(element, ("tr",)):
            if child(row, "trPr", "del") is not None:
                continue
            if is_on(row, "trPr", "tblHeader") and len(table.rows) == (table.header_rows or 0):
                table.header_rows = len(table.rows) + 1
            skipped = integer(value(row, "trPr", "gridBefore"))
            cells = [Cell(across=skipped)] if skipped > 0 else []
            for cell in _content(row, ("tc",)):
                merge = child(cell, "tcPr", "vMerge")
                continues = merge is not None and attribute(merge, "val") != "restart"
                across = integer(value(cell, "tcPr", "gridSpan"), 1)
                cells.append(Cell(self.blocks(cell), across, continues=continues))
            table.rows.append(cells)
        return table
