"""CSV and TSV, with any common separator."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path

from ingestion.extraction import Extraction
from ingestion.readers import limits
from ingestion.readers.decoding import load_text
from ingestion.readers.grid_writer import GridWriter

_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'\s*"?sep=([^\n"])"?[,;\t]*\r?\n', re.IGNORECASE)
_SAMPLE_CHARACTERS = 64 * 1024
_SAMPLE_ROWS = 200

csv.field_size_limit(limits.TEXT_CHARACTERS)


def read_delimited(path: Path) -> Extraction:
    text, warnings = load_text(path)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _best_separator(text)
    limits.check(text.count(separator) + text.count("\n"), 2 * limits.TABLE_CELLS, "cells")
    writer = GridWriter()
    writer.table(_rows(text, separator))
    media_type = "text/tab-separated-values" if separator == "\t" else "text/csv"
    return writer.finish(media_type, warnings)


def looks_delimited(text: str) -> bool:
    """Return whether a file that starts with `text` is a table, rather than prose with commas."""
    text = re.sub(r"\r\n?", "\n", text[:_SAMPLE_CHARACTERS]).lstrip("\ufeff")
    if _DECLARED.match(text):
        return True
    separator = _best_separator(text)
    rows = _sample(text, separator)
    width, count = _usual_width(rows)
    table = [row for row in rows if len(row) == width]
    if count < (2 if width > 2 else 3) or count < 0.8 * (len(rows) - min(count - 2, 3)):
        return False
    # Indented code and Markdown tables have nothing before their first separator.
    if sum(not row[0].strip() for row in table) > count / 2:
        return False
    if separator == "|":
        return not any(re.fullmatch(r"[-:| ]+", "|".join(row)) for row in table)
    if separator == "\t":
        return True
    # Prose has a space after its commas, and statements end with their semicolons.
    spaced = sum(
        all(cell.startswith(" ") or not cell for cell in row[1:])
        for row in islice(csv.reader(io.StringIO(text), delimiter=separator), _SAMPLE_ROWS)
        if len(row) == width
    )
    return spaced <= count / 2 and all(len(cell) <= 100 for cell in table[0])


def _best_separator(text: str) -> str:
    def fit(separator: str) -> tuple[float, int]:
        rows = _sample(text, separator)
        width, count = _usual_width(rows)
        # Decimal commas split every row but the header, and stray quotes betray a wrong guess.
        stray = sum(any(cell.count('"') % 2 for cell in row) for row in rows)
        split = sum(len(row) > 1 for row in rows)
        return (count + split - stray / 2 if count else 0), width

    best = max(_SEPARATORS, key=fit)
    return best if fit(best)[1] else ","


def _sample(text: str, separator: str) -> list[list[str]]:
    rows = _rows(text[:_SAMPLE_CHARACTERS], separator)
    return list(islice((row for row in rows if "".join(row).strip()), _SAMPLE_ROWS))


def _usual_width(rows: list[list[str]]) -> tuple[int, int]:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return widths.most_common(1)[0] if widths else (0, 0)


def _rows(text: str, separator: str) -> list[list[str]]:
    """A quote that is never closed is text, so that it cannot swallow the rows after it."""
    lines = [f"{line}\n" for line in text.split("\n")]
    rows: list[list[str]] = []
    position = 0
    while position < len(lines):
        start = position
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                rows.append(row)
                position = start + reader.line_num
        except csv.Error:
            rows.append(_lenient(lines[position].rstrip("\n"), separator))
            position += 1
    return rows


def _lenient(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 or separator == "\t":
        return line.split(separator)
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
