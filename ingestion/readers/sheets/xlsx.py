"""XLSX and XLSM: calamine gives the values, and the parts themselves give number formats."""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from lxml import etree
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ingestion.readers import limits, progress
from ingestion.readers.archives import Archive
from ingestion.readers.sheets.cells import Sheet
from ingestion.readers.sheets.values import BUILT_IN_FORMATS, show

# A tag that closes itself is a cell with a style and no value.
_TAG = re.compile(rb"<(?:\w+:)?(row|c)(\s[^<>]*)?(?<!/)>")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,18})""")
_STYLE = re.compile(rb"""\ss\s*=\s*["'](\d{1,9})""")


def load_xlsx(path: Path, archive: Archive) -> Iterator[Sheet]:
    formats, parts = _number_formats(archive), _sheet_parts(archive)
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
        listed = workbook.sheets_metadata
        for index, about in enumerate(listed):
            progress.report(index / len(listed))
            sheet = Sheet(about.name, about.visible != SheetVisibleEnum.Visible)
            if about.typ == SheetTypeEnum.WorkSheet and not sheet.hidden:
                formatted = _survey(archive.read(parts[about.name]), formats)
                source = workbook.get_sheet_by_index(index)
                top, left = source.start or (0, 0)
                for row, values in enumerate(source.to_python(), top):
                    in_row = formatted.get(row, {})
                    for column, value in enumerate(values, left):
                        if value != "":
                            sheet.put(row, column, show(value, in_row.get(column, "")))
                sheet.merges = [(*first, *last) for first, last in source.merged_cell_ranges or ()]
            yield sheet


def _survey(part: bytes, formats: list[str]) -> dict[int, dict[int, str]]:
    """Return the cells' formats. calamine allocates a sheet's whole range, so check its size."""
    formatted: dict[int, dict[int, str]] = {}
    rows, columns = set(), set()
    row = column = -1
    for tag in _TAG.finditer(part):
        attributes = tag[2] or b""
        place = _PLACE.search(attributes)
        if tag[1] == b"row":
            row, column = int(place[2]) - 1 if place else row + 1, -1
            continue
        row, column = (int(place[2]) - 1, _column(place[1])) if place else (row, column + 1)
        rows.add(row)
        columns.add(column)
        style = _STYLE.search(attributes)
        if style and (index := int(style[1])) < len(formats) and formats[index]:
            formatted.setdefault(row, {})[column] = formats[index]
    if rows:
        area = (max(rows) - min(rows) + 1) * (max(columns) - min(columns) + 1)
        limits.check(area, 2 * limits.TABLE_CELLS, "cells between a sheet's first and last value")
    return formatted


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + letter - ord("A") + 1
    return number - 1


def _parse(archive: Archive, name: str) -> etree._Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    return etree.fromstring(archive.read(name), parser)


def _number_formats(archive: Archive) -> list[str]:
    if "xl/styles.xml" not in archive:
        return []
    styles = _parse(archive, "xl/styles.xml")
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[custom.get("numFmtId", "")] = custom.get("formatCode", "")
    return [codes.get(xf.get("numFmtId", ""), "") for xf in styles.iterfind("{*}cellXfs/{*}xf")]


def _sheet_parts(archive: Archive) -> dict[str, str]:
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))
        for link in _parse(archive, "xl/_rels/workbook.xml.rels").iter("{*}Relationship")
    }
    return {
        sheet.get("name", ""): targets.get(value, "")
        for sheet in _parse(archive, "xl/workbook.xml").iter("{*}sheet")
        for key, value in sheet.items()
        if key.endswith("}id")
    }
