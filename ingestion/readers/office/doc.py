"""Word 97-2003 documents, as they read with every tracked change accepted."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ingestion.extraction import BlockKind, Extraction, ReadError
from ingestion.readers import limits, progress
from ingestion.readers.archives import damaged, locked
from ingestion.readers.composing import Composer
from ingestion.readers.flow import Item, Paragraph, listed, margin
from ingestion.readers.office import doc_tables
from ingestion.readers.office.compound import read_streams
from ingestion.readers.office.doc_tables import Formatting, Properties, number, structure
from ingestion.readers.office.marks import MarkedStory

# The text is these stories end to end. The header gives the length of each.
_STORIES = ("body", "footnotes", "margins", "macros", "comments", "endnotes", "boxes", "margins")
_WORD_97 = 0xC0
_ENCRYPTED, _SECOND_TABLE = 0x100, 0x200
_CHARACTER_INDEX, _PARAGRAPH_INDEX, _PIECES = 12, 13, 33
_DELETED, _HIDDEN = 0x0800, 0x083C
_IN_TABLE, _ROW_END, _OUTLINE_LEVEL, _LIST = 0x2416, 0x2417, 0x2640, 0x460B
_CHARACTERS = {"\t": " ", "\v": "\n", "\x0e": "\n", "\x1e": "-"}


def read_doc(path: Path) -> Extraction:
    document, *tables = read_streams(path, "WordDocument", "0Table", "1Table")
    flags = number(document, 10, 2)
    if flags & _ENCRYPTED:
        raise locked()
    if number(document, 2, 2) < _WORD_97:
        raise ReadError(
            "The file is from Word 95 or earlier, which cannot be read. Save it as DOCX.",
            code=ReadError.UNSUPPORTED_FORMAT,
        )
    table = tables[bool(flags & _SECOND_TABLE)]
    paragraphs = Formatting(document, structure(document, table, _PARAGRAPH_INDEX), paragraphs=True)
    runs = Formatting(document, structure(document, table, _CHARACTER_INDEX), paragraphs=False)
    lengths = [number(document, 76 + 4 * index) for index in range(len(_STORIES))]
    limits.check(min(sum(lengths), len(document)), limits.TEXT_CHARACTERS, "characters")
    characters = _characters(document, structure(document, table, _PIECES))
    composer = Composer()
    for story, length in zip(_STORIES, lengths, strict=True):
        items = _story(islice(characters, length), paragraphs, runs)
        if story == "margins":
            composer.add(dict.fromkeys(margin([item]) for item in items))
        elif story not in ("macros", "comments"):
            composer.add(items)
        composer.close_headings()
    return composer.finish("application/msword", None)


def _characters(document: bytes, listing: bytes) -> Iterator[tuple[str, int]]:
    """Yield each UTF-16 code unit with its offset."""
    total = 0
    for count, start, width in doc_tables.pieces(listing):
        total += count
        if start + count * width > len(document) or total > len(document):
            raise damaged("some of its text is missing")
        for offset in range(start, start + count * width, width):
            if offset % 65_536 < width:
                progress.report(offset / len(document))
            if width == 1:
                yield document[offset : offset + 1].decode("cp1252", "replace"), offset
            else:
                yield chr(document[offset] | document[offset + 1] << 8), offset


def _story(
    characters: Iterator[tuple[str, int]], paragraphs: Formatting, runs: Formatting
) -> list[Item]:
    story = MarkedStory()
    text: list[str] = []
    # For each open field, whether its instructions have given way to its result.
    fields: list[bool] = []
    for character, offset in characters:
        run = runs.at(offset)
        if character == "\x13":
            limits.check(len(fields), limits.MARKUP_DEPTH, "levels of nested fields")
            fields.append(False)
        elif character in "\x14\x15":
            fields[-1:] = [True] if character == "\x14" and fields else []
        elif character == "\a" or (character in "\r\f" and not run.get(_DELETED, 0) & 1):
            properties = paragraphs.at(offset)
            if properties.get(_ROW_END):
                merged = properties.get(doc_tables.MERGED_CELLS, 0)
                story.end_row(frozenset(i for i in range(64) if merged >> i & 1))
            else:
                in_table = character == "\a" or bool(properties.get(_IN_TABLE))
                story.paragraph(_paragraph(text, properties), in_table=in_table)
                if character == "\a":
                    story.end_cell()
            text = []
        elif all(fields) and not (run.get(_DELETED, 0) | run.get(_HIDDEN, 0)) & 1:
            text.append(character if character >= " " else _CHARACTERS.get(character, ""))
    story.paragraph(_paragraph(text, {}), in_table=False)
    return story.finish()


def _paragraph(units: list[str], properties: Properties) -> Paragraph:
    text = "".join(units).encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")
    # Styles 1 to 9 are the built-in headings in every language.
    outline = properties.get(_OUTLINE_LEVEL)
    level = properties.get(doc_tables.STYLE, 0) if outline is None else outline + 1
    if 1 <= level <= 9:
        return Paragraph(text, BlockKind.HEADING, level)
    return listed("-", text) if properties.get(_LIST) else Paragraph(text)
