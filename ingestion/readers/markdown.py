"""Markdown. The source is the text; the parser only says where its blocks are."""

import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

from ingestion.extraction import Block, BlockKind, Extraction, ReadWarning
from ingestion.readers.decoding import load_text
from ingestion.readers.front_matter import find_front_matter
from ingestion.readers.headings import HeadingTrail, short_name

# Inline markup matters only in names, and parsing it everywhere would double the time.
_BLOCKS = MarkdownIt("commonmark").enable("table").disable("inline")
_INLINE = MarkdownIt("commonmark").enable("strikethrough")
# A parser compiles its rules on first use, which two threads must not do at once.
_BLOCKS.parse("a")
_INLINE.parse("*a*")

_LINE_BREAK = re.compile(r"\r\n|\r|\n")
_LONGEST_NAME_SOURCE = 1000
_KINDS = {
    "heading_open": BlockKind.HEADING,
    "paragraph_open": BlockKind.PARAGRAPH,
    "html_block": BlockKind.PARAGRAPH,
    "fence": BlockKind.CODE,
    "code_block": BlockKind.CODE,
    "tr_open": BlockKind.TABLE_ROW,
}


def read_markdown(path: Path) -> Extraction:
    return parse_markdown(*load_text(path))


def parse_markdown(text: str, warnings: tuple[ReadWarning, ...]) -> Extraction:
    offset, title = find_front_matter(text)
    blocks = [Block(0, offset, BlockKind.MARGIN)] if offset else []
    if text.startswith("\ufeff"):
        offset = max(offset, 1)
    blocks.extend(_blocks(text, offset))
    return Extraction(text, tuple(blocks), warnings, "text/markdown", title or _title(text, blocks))


def _blocks(text: str, offset: int) -> Iterator[Block]:
    lines = [offset, *(match.end() for match in _LINE_BREAK.finditer(text, offset)), len(text)]
    tokens = _BLOCKS.parse(text[offset:])
    trail = HeadingTrail()
    columns: tuple[str, ...] = ()
    for index, token in enumerate(tokens):
        kind = _KINDS.get(token.type)
        if kind is None or token.map is None:
            continue
        first, last = token.map
        parent = tokens[index - 1].type if index else ""
        if kind == BlockKind.HEADING and token.level:
            # A heading inside a quotation or a list does not divide the document.
            kind = BlockKind.PARAGRAPH
        elif kind == BlockKind.HEADING:
            trail.enter(int(token.tag[1]), _name(tokens[index + 1]))
        elif parent == "thead_open":
            kind, last = BlockKind.TABLE_HEADER, last + 1
            rest = (tokens[i] for i in range(index, len(tokens)))
            row = takewhile(lambda cell: cell.type != "tr_close", rest)
            columns = tuple(_name(cell) for cell in row if cell.type == "inline")
        elif kind == BlockKind.PARAGRAPH and parent == "list_item_open":
            kind = BlockKind.LIST_ITEM
        start = lines[first]
        end = start + len(text[start : lines[min(last, len(lines) - 1)]].rstrip())
        if start < end:
            names = columns if kind == BlockKind.TABLE_ROW else ()
            yield Block(start, end, kind, None, trail.path, names)


def _name(inline: Token) -> str:
    parts = _INLINE.parseInline(inline.content[:_LONGEST_NAME_SOURCE])[0].children or []
    words = (
        " " if part.type.endswith("break") else part.content
        for part in parts
        if part.type not in ("html_inline", "image")
    )
    return short_name("".join(words))


def _title(text: str, blocks: list[Block]) -> str | None:
    """Return the first heading, if it is a top-level one."""
    for block in blocks:
        if block.kind == BlockKind.HEADING and block.heading_path:
            source = text[block.start : block.end].lstrip()
            top = source.endswith("=") or (source.startswith("#") and not source.startswith("##"))
            return block.heading_path[-1] if top else None
    return None
