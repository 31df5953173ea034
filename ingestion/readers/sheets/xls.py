"""Legacy Excel, with xlrd: calamine gives no number formats, and aborts on some damaged sizes."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlrd  # type: ignore[import-untyped]

from ingestion.readers import progress
from ingestion.readers.archives import locked
from ingestion.readers.sheets.cells import Sheet
from ingestion.readers.sheets.values import show

_LAST_DAY = 2_958_465


def load_xls(path: Path) -> Iterator[Sheet]:
    data = path.read_bytes()
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in data:
            raise locked() from error
        raise
    for index in range(book.nsheets):
        progress.report(index / book.nsheets)
        source = book.sheet_by_index(index)
        sheet = Sheet(source.name, source.visibility != 0)
        for row in range(0 if sheet.hidden else source.nrows):
            for column, value in enumerate(source.row_values(row)):
                if value != "":
                    sheet.put(row, column, _text(book, source.cell(row, column)))
        sheet.merges = [(t, left, b - 1, r - 1) for t, b, left, r in source.merged_cells]
        book.unload_sheet(index)
        yield sheet


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return str(cell.value)
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return show(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return ""
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _LAST_DAY:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return show(moment.time() if cell.value < 1 else moment)
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return show(cell.value, number_format.format_str or "" if number_format else "")
