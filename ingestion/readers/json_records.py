"""JSON and JSON Lines, as records of `key: value` lines. Numbers keep their spelling."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ingestion.extraction import BlockKind, Extraction, ReadError, ReadWarning
from ingestion.readers import limits
from ingestion.readers.decoding import load_text
from ingestion.readers.grid_writer import GridWriter

DEPTH = 100

_START = re.compile(
    r'\s*(?:\[\s*)*(?:\{\s*"(?>[^"\\\n]|\\.)*"\s*:|\[\s*(?:"(?:[^"\\\n]|\\.)*"|-?[\d.]+)\s*,)'
)
_BETWEEN = re.compile(r"[\s,]*")
_LOOSE = re.compile(r'"(?:[^"\\\n]|\\.)*+"?|((?<!\S)//.*)|(,)(?=\s*+[\]}])')
_LONGEST_PATH = 500


class _Object(list[tuple[str, Any]]):
    """Pairs rather than a mapping, so that a repeated key loses nothing."""


_DECODER = json.JSONDecoder(
    object_pairs_hook=_Object, parse_float=str, parse_int=str, parse_constant=str, strict=False
)


def looks_like_json(text: str) -> bool:
    """`text` may be only the start of the file."""
    text, _ = _strict(text.lstrip("\ufeff"))
    if not _START.match(text[:4096]):
        return False
    try:
        _, end = _DECODER.raw_decode(text.lstrip())
    except json.JSONDecodeError as error:
        return error.msg.startswith("Unterminated") or error.pos > len(text.strip()) - 8
    except RecursionError:
        return True
    return text.lstrip()[end:].lstrip()[:1] in ("", "{", "[", ",")


def read_json(path: Path) -> Extraction:
    text, warnings = load_text(path)
    text, comments = _strict(text)
    writer = GridWriter()
    for comment in comments:
        writer.add(comment, BlockKind.PARAGRAPH)
    position, values, invalid = 0, 0, 0
    while (position := _skip(text, position)) < len(text):
        # An error counts the lines before it, so after the first each line is parsed alone.
        end = text.find("\n", position) + 1 or len(text)
        source, offset = (text[position:end], position) if invalid else (text, 0)
        try:
            value, stop = _DECODER.raw_decode(source, position - offset)
            if invalid and (not isinstance(value, list) or source[stop:].strip(", \t\n")):
                raise ValueError
        except RecursionError:
            raise _too_deep() from None
        except ValueError:
            writer.add(text[position:end].strip(), BlockKind.PARAGRAPH, tight=invalid > 0)
            position, invalid = end, invalid + 1
            continue
        for record in _records(value, "", 0):
            writer.add(record, BlockKind.TABLE_ROW)
        position, values = offset + stop, values + 1
    if invalid:
        message = f"The file is not valid JSON. {invalid:,} of its lines were kept as plain text."
        warnings += (ReadWarning("INVALID_JSON", message),)
    return writer.finish("application/jsonl" if values > 1 else "application/json", warnings)


def _strict(text: str) -> tuple[str, list[str]]:
    """Take out the trailing commas and line comments that people type. Return the comments too."""
    comments = []

    def kept(match: re.Match[str]) -> str:
        if match[1]:
            comments.append(match[1].strip())
        return "" if match.lastindex else match[0]

    return _LOOSE.sub(kept, text), comments


def _skip(text: str, position: int) -> int:
    return match.end() if (match := _BETWEEN.match(text, position)) else position


def _records(value: Any, path: str, depth: int) -> Iterator[str]:
    """Each item of a list of objects is a record, and so are the fields between such lists."""
    lines: list[str] = []
    size = 0
    for line in _lines(value, path, depth):
        if line is not None:
            lines.append(line)
            size += len(line)
            limits.check(size, limits.TEXT_CHARACTERS, "characters")
        elif lines:
            yield "\n".join(lines)
            lines = []
    if lines:
        yield "\n".join(lines)


def _lines(value: Any, path: str, depth: int, within: bool = False) -> Iterator[str | None]:
    """None ends a record. Lists `within` a record stay in it, with their items numbered."""
    if depth > DEPTH:
        raise _too_deep()
    if isinstance(value, _Object) and value:
        for key, item in value:
            name = f"{path[-_LONGEST_PATH:]}.{key}" if path else key
            yield from _lines(item, name, depth + 1, within)
    elif isinstance(value, list) and any(isinstance(item, list) for item in value):
        for index, item in enumerate(value):
            if not within:
                yield None
            name = f"{path[-_LONGEST_PATH:]}[{index}]" if within else path
            yield from _lines(item, name, depth + 1, True)
        if not within:
            yield None
    else:
        text = ", ".join(map(_scalar, value)) if isinstance(value, list) else _scalar(value)
        if line := (f"{path}: {text}" if path else text).strip():
            yield line


def _scalar(value: str | bool | None) -> str:
    return value if isinstance(value, str) else json.dumps(value)


def _too_deep() -> ReadError:
    return ReadError(
        f"The JSON is nested more than the limit of {DEPTH} levels deep. Flatten it and send that.",
        code=ReadError.TOO_LARGE,
    )
