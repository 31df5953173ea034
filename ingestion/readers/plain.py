"""Plain text: paragraphs between blank lines."""

import re
from pathlib import Path

from ingestion.extraction import Block, Extraction, ReadWarning
from ingestion.readers.decoding import load_text

# The repeated group is atomic: before 3.11.5, Python keeps part of a turn that has failed.
_PARAGRAPH = re.compile(r"\S[^\r\n]*+(?>(?:\r\n|\r|\n)[^\S\r\n]*+\S[^\r\n]*+)*+")


def read_plain(path: Path) -> Extraction:
    return parse_plain(*load_text(path))


def parse_plain(text: str, warnings: tuple[ReadWarning, ...]) -> Extraction:
    blocks = tuple(
        Block(match.start(), match.start() + len(match[0].rstrip()))
        for match in _PARAGRAPH.finditer(text)
    )
    return Extraction(text, blocks, warnings, "text/plain")
