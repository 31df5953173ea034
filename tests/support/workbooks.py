"""Builds small workbooks for tests."""

import zipfile
from datetime import UTC, datetime
from io import BytesIO

import xlsxwriter
import xlwt


def make_xlsx(rows, *, merges=(), origin=(0, 0), extra=()):
    """A cell is a value or `(value, number format)`. A second sheet is hidden."""
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(2020, 1, 1, tzinfo=UTC)})
        sheet = book.add_worksheet("Sales")
        for merge in merges:
            sheet.merge_range(*merge, "")
        for row, column, value, code in [*_cells(rows), *extra]:
            style = book.add_format({"num_format": code})
            sheet.write(origin[0] + row, origin[1] + column, value, style)
        hidden = book.add_worksheet("Salaries")
        hidden.write(0, 0, "secret")
        hidden.hide()
    return output.getvalue()


def make_xls(rows, *, merges=()):
    book, output = xlwt.Workbook(), BytesIO()
    sheet = book.add_sheet("Sales", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for row, column, value, code in _cells(rows):
        sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
    hidden = book.add_sheet("Salaries")
    hidden.write(0, 0, "secret")
    hidden.visibility = 1
    book.save(output)
    return output.getvalue()


def make_ods(rows_xml):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sales">{rows_xml}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zip_parts(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    )


def ods_row(*cells, repeat=1):
    """A cell is its text, or `(text, attributes)`."""
    pairs = (cell if isinstance(cell, tuple) else (cell, "") for cell in cells)
    inner = "".join(
        f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"
        for text, attributes in pairs
    )
    return f'<table:table-row table:number-rows-repeated="{repeat}">{inner}</table:table-row>'


def zip_parts(parts):
    output = BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return output.getvalue()


def _cells(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                yield row, column, *(cell if isinstance(cell, tuple) else (cell, "General"))
