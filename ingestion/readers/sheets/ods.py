"""OpenDocument spreadsheets, which store each value as it is shown and repeat empty cells."""

import io
from collections.abc import Iterator

from lxml import etree

from ingestion.readers import limits
from ingestion.readers.archives import Archive, locked
from ingestion.readers.sheets.cells import Sheet

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_MANIFEST = "META-INF/manifest.xml"
_SPACES = (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break")


def load_ods(archive: Archive) -> Iterator[Sheet]:
    if _MANIFEST in archive and b"encryption-data" in archive.read(_MANIFEST):
        raise locked()
    hidden_styles = set()
    sheet, row, cells = Sheet(""), 0, 0
    for _, element in etree.iterparse(
        io.BytesIO(archive.read("content.xml")),
        tag=(f"{_STYLE}style", f"{_TABLE}table", f"{_TABLE}table-row"),
        resolve_entities=False,
        no_network=True,
    ):
        if element.tag == f"{_STYLE}style":
            if any(child.get(f"{_TABLE}display") == "false" for child in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table":
            sheet.name = element.get(f"{_TABLE}name", "")
            sheet.hidden = element.get(f"{_TABLE}style-name") in hidden_styles
            yield sheet
            sheet, row = Sheet(""), 0
        else:
            height, column = _count(element, "rows-repeated"), 0
            for cell in element:
                width = _count(cell, "columns-repeated")
                if text := _text(cell):
                    cells += height * width
                    limits.check(cells, limits.TABLE_CELLS, "cells")
                    for index in range(height * width):
                        sheet.put(row + index // width, column + index % width, text)
                    down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
                    if down * across > 1:
                        sheet.merges.append((row, column, row + down - 1, column + across - 1))
                column += width
            row += height
        element.clear()


def _count(element: etree._Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", "1")), 1)


def _text(cell: etree._Element) -> str:
    if moment := cell.get(f"{_OFFICE}date-value"):
        return moment.removesuffix("T00:00:00").replace("T", " ")
    for space in cell.iter(*_SPACES):
        space.text = " "
    shown = " ".join("".join(paragraph.itertext()) for paragraph in cell.iterfind(f"{_TEXT}p"))
    return shown.strip() or cell.get(f"{_OFFICE}value", "")
