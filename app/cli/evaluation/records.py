"""The records of a JSON Lines, JSON or CSV file, however it was saved."""

import csv
import io
import json
import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from app.cli.errors import CliError, Json
from app.cli.output import readable, warn

Records = Iterator[tuple[str, Json]]
"""Each comes after its place in the file, for messages."""

_IS_TABLE = {".csv": True, ".tsv": True, ".jsonl": False, ".json": False}
# A Markdown fence around the whole file, as a chat assistant writes it. Line numbers stay.
_FENCE = re.compile(r"\A```\w*$|^```\s*\Z", re.MULTILINE)
_SEPARATORS = ",\t;|"
_MOST_LINES_ABOVE_HEADER = 20


def bad_file(place: str | Path, problem: str) -> CliError:
    return CliError("BAD_FILE", f"{readable(place)}: {problem}")


def text_of(path: Path) -> str:
    # The readers are slow to import, and every command imports this module.
    from ingestion.extraction import ReadError
    from ingestion.readers.decoding import load_text

    try:
        text, warnings = load_text(path)
    except OSError as error:
        raise bad_file(path, f"{error.strerror}.") from None
    except ReadError as error:
        raise bad_file(path, str(error)) from None
    warn([{"code": each.code, "message": each.message} for each in warnings], readable(path))
    return text


def field_name(given: str) -> str:
    return re.sub(r"[\W_]+", "_", given.casefold()).strip("_")


def read_records(path: Path, key_names: Collection[str]) -> Records:
    """A table's header is the first row that has one of `key_names`. Names are in snake case."""
    text = _FENCE.sub("", text_of(path))
    if not text.strip():
        raise bad_file(path, "the file is empty.")
    is_table = _IS_TABLE.get(path.suffix.lower(), not text.lstrip().startswith(("{", "[")))
    for place, record in _table(path, text, key_names) if is_table else _json(path, text):
        names = [field_name(name) for name in record]
        yield place, dict(zip(names, record.values(), strict=True))


def json_lines(path: Path, lines: Iterable[str]) -> Records:
    for number, line in enumerate(lines, 1):
        if line.strip() and not line.lstrip().startswith(("#", "//")):
            place = f"{path}, line {number}"
            try:
                yield place, _object(place, json.loads(line))
            except json.JSONDecodeError as error:
                raise bad_file(place, f"this is not valid JSON ({error.msg}).") from None


def name_of(place: str, value: object) -> str:
    """An id or an answer, which JSON may hold as a number."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise bad_file(place, f"expected text, but found {json.dumps(value)[:60]}.")
    # Decoding has turned any NUL that padded the value into U+FFFD.
    return unicodedata.normalize("NFC", str(value).rstrip("\0\ufffd").strip())


def grade_of(place: str, value: object) -> int:
    if not (whole := re.fullmatch(r"([-+]?\d{1,3})([.,]0{1,2})?", str(value).strip())):
        raise bad_file(place, f'a grade must be a whole number below 1000, not "{value}".')
    return int(whole[1])


def _object(place: str, value: object) -> Json:
    if not isinstance(value, dict):
        raise bad_file(place, "expected a JSON object.")
    return value


def _json(path: Path, text: str) -> Records:
    try:
        whole = json.loads(text)
    except ValueError:
        yield from json_lines(path, text.split("\n"))
        return
    if isinstance(whole, dict):
        whole = whole["cases"] if isinstance(whole.get("cases"), list) else [whole]
    for number, item in enumerate(whole, 1):
        place = f"{path}, item {number}"
        yield place, _object(place, item)


def _table(path: Path, text: str, key_names: Collection[str]) -> Records:
    lines = text.split("\n")
    for above, line in enumerate(lines[:_MOST_LINES_ABOVE_HEADER]):
        for separator in _SEPARATORS:
            [cells] = csv.reader([line[:10_000]], delimiter=separator, skipinitialspace=True)
            header = [field_name(cell) for cell in cells]
            if any(name in key_names for name in header):
                yield from _rows(path, "\n".join(lines[above + 1 :]), above + 1, separator, header)
                return
    raise bad_file(path, f"no header row has a column named {' or '.join(key_names)}.")


def _rows(path: Path, text: str, above: int, separator: str, header: list[str]) -> Records:
    if repeated := {name for name in header if name and header.count(name) > 1}:
        raise bad_file(path, f'two columns are named "{min(repeated)}".')
    if len(header) == 1:
        separator = "\0"  # The commas in a plain list of questions separate nothing.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        place = f"{path}, line {above + reader.line_num + 1}"
        try:
            cells = [cell.strip() for cell in next(reader)]
        except StopIteration:
            return
        except csv.Error as error:
            raise bad_file(place, f"{error}. Check the row's quotation marks.") from None
        if any(cells[len(header) :]):
            problem = f"there are more cells than columns. Quote the text that holds {separator!r}."
            raise bad_file(place, problem)
        if any(cells) and [field_name(cell) for cell in cells] != header:
            yield place, dict(zip(header, cells, strict=False))
