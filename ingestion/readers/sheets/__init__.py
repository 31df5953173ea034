"""Workbooks: each visible sheet is a heading, followed by its tables."""

from collections.abc import Iterator
from pathlib import Path

from ingestion.extraction import Extraction, ReadError, ReadWarning
from ingestion.readers import limits
from ingestion.readers.archives import check_archive, damaged, open_archive
from ingestion.readers.characters import make_storable
from ingestion.readers.grid_writer import GridWriter
from ingestion.readers.sheets.cells import Sheet, find_tables
from ingestion.readers.sheets.ods import load_ods
from ingestion.readers.sheets.xls import load_xls
from ingestion.readers.sheets.xlsx import load_xlsx

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_ODS = "application/vnd.oasis.opendocument.spreadsheet"


def read_workbook(path: Path) -> Extraction:
    with path.open("rb") as file:
        zipped = file.read(2) == b"PK"
    if not zipped:
        return _write(load_xls(path), "application/vnd.ms-excel")
    check_archive(path)
    with open_archive(path) as archive:
        if "content.xml" in archive:
            return _write(load_ods(archive), _ODS)
        return _write(load_xlsx(path, archive), _XLSX)


def _write(sheets: Iterator[Sheet], media_type: str) -> Extraction:
    writer = GridWriter()
    hidden = []
    cells = 0
    for sheet in _guarded(sheets):
        if sheet.hidden:
            hidden.append(make_storable(sheet.name[:50])[0])
        elif sheet.rows:
            cells += sum(map(len, sheet.rows.values()))
            limits.check(cells, limits.TABLE_CELLS, "cells")
            writer.sheet(sheet.name)
            for table in find_tables(sheet):
                writer.table(table)
    names = ", ".join(hidden[:20]) + (" and others" if len(hidden) > 20 else "")
    message = f"Hidden sheets were left out: {names}. Unhide them to have them read."
    return writer.finish(media_type, (ReadWarning("HIDDEN_SHEETS", message),) if hidden else ())


def _guarded(sheets: Iterator[Sheet]) -> Iterator[Sheet]:
    """The parsers raise errors of every type, and a Rust panic is not an `Exception`."""
    while True:
        try:
            sheet = next(sheets, None)
        except (ReadError, MemoryError):
            raise
        except BaseException as error:
            if isinstance(error, Exception) or type(error).__name__ == "PanicException":
                raise damaged("its sheets cannot be read") from error
            raise
        if sheet is None:
            return
        yield sheet
