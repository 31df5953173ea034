"""Rich Text Format, as it reads with every tracked change accepted."""

import codecs
import re
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path

from ingestion.extraction import BlockKind, Extraction
from ingestion.readers import limits, progress
from ingestion.readers.archives import damaged
from ingestion.readers.composing import Composer
from ingestion.readers.flow import Item, Paragraph, flatten, listed, margin, note
from ingestion.readers.office.marks import MarkedStory
from ingestion.readers.web.charsets import narrowed

_TOKEN = re.compile(
    rb"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|([^\\{}]+)", re.DOTALL
)
_SKIPPED = re.compile(
    r"colortbl|pict|objdata|fldinst|nonshppict|shprslt|listtable|listoverridetable|revtbl|sn|sv"
    r"|author|operator|company|subject|keywords|comment|doccomm|category|manager|xe|tc"
    r"|nonesttables|annotation|ftnsepc?|aftnsepc?|pntxt[ab]"
)
# Groups whose text is not part of the paragraph around them.
_APART = re.compile(r"(?:header|footer)[lrf]?|footnote|shptxt|dptxbxtext|title|listtext|pntext")
_KNOWN_OPTIONAL = ("shpinst", "nesttableprops", "do")
_HEADING = re.compile(rb"\s*heading ([1-9])", re.IGNORECASE)
_CHARACTERS = {
    "line": "\n",
    "tab": " ",
    "emdash": "—",
    "endash": "–",
    "bullet": "•",
    "~": " ",
    "_": "-",
    "lquote": "‘",
    "rquote": "’",
    "ldblquote": "“",
    "rdblquote": "”",
    "emspace": " ",
    "enspace": " ",
    "qmspace": " ",
    "nestcell": " ",
    "nestrow": " ",
}
_CHARSETS = {
    0: 1252,
    77: 10000,
    128: 932,
    129: 949,
    130: 1361,
    134: 936,
    136: 950,
    161: 1253,
    162: 1254,
    163: 1258,
    177: 1255,
    178: 1256,
    186: 1257,
    204: 1251,
    222: 874,
    238: 1250,
}
_DOCUMENT_PAGES = {"mac": 10000, "pc": 437, "pca": 850}


@dataclass(slots=True)
class _Target:
    name: str = ""
    story: MarkedStory = field(default_factory=MarkedStory)
    text: list[str] = field(default_factory=list)
    label: str = ""


@dataclass(slots=True)
class _Group:
    """What a group inherits, and what its end restores."""

    target: _Target
    table: str = ""
    skipped: bool = False
    hidden: bool = False
    deleted: bool = False
    font: int = 0
    fallback: int = 1
    in_table: bool = False
    style: int = 0
    level: int | None = None


def read_rtf(path: Path) -> Extraction:
    limits.check(path.stat().st_size, limits.MESSAGE_BYTES, "bytes of RTF")
    parser = _Parser()
    body = parser.parse(narrowed(path.read_bytes()))
    composer = Composer()
    composer.add([*parser.margins["header"], *body, *parser.margins["footer"]])
    return composer.finish("application/rtf", parser.title)


class _Parser:
    def __init__(self) -> None:
        self.title = ""
        self.margins: dict[str, dict[Paragraph, None]] = {"header": {}, "footer": {}}
        self._group = _Group(_Target())
        self._outer: list[_Group] = []
        self._code_page = 1252
        self._default_font = 0
        self._fonts: dict[int, int] = {}
        self._headings: dict[int, int] = {}
        # A character of two bytes may be written as two tokens.
        self._bytes = bytearray()
        self._to_skip = 0
        self._optional = False
        self._notes = 0
        self._columns = 0
        self._continued: set[int] = set()

    def parse(self, data: bytes) -> list[Item]:
        position = max(data.find(b"{"), 0)
        reported = 0
        while match := _TOKEN.match(data, position):
            position = match.end()
            if position > reported + 65_536:
                progress.report((reported := position) / len(data))
            word, number, byte, symbol, brace, text = match.groups()
            if word == b"bin":
                position += max(int(number or 0), 0)
            elif byte or text or symbol in (b"\\", b"{", b"}"):
                plain = text.translate(None, b"\r\n\0") if text else symbol
                self._literal(bytes([int(byte, 16)]) if byte else plain)
            elif brace:
                self._brace(brace == b"{")
            elif not self._group.skipped:
                self._control((word or symbol).decode("latin-1"), int(number) if number else None)
        # Some programs leave out a closing brace, but a file that was cut off ends anywhere.
        if self._outer and not data.rstrip(b"\0\x1a \t\r\n").endswith(b"}"):
            raise damaged("it ends in the middle of its text")
        while self._outer:
            self._brace(False)
        self._decode()
        return self._finish()

    def _literal(self, data: bytes) -> None:
        group = self._group
        data, self._to_skip = data[self._to_skip :], max(self._to_skip - len(data), 0)
        if group.table == "stylesheet" and (match := _HEADING.match(data)):
            self._headings[group.style] = int(match[1])
        if not (group.skipped or group.table):
            self._bytes += data

    def _decode(self) -> None:
        if self._bytes:
            page = self._fonts.get(self._group.font, self._code_page)
            self._write(self._bytes.decode(_codec(page), "replace"))
            self._bytes.clear()

    def _write(self, text: str) -> None:
        group = self._group
        if not (group.hidden or group.deleted or group.table):
            group.target.text.append(text)

    def _brace(self, opening: bool) -> None:
        self._decode()
        self._to_skip, self._optional = 0, False
        if opening:
            limits.check(len(self._outer) + 1, limits.MARKUP_DEPTH, "levels of nested markup")
            self._outer.append(self._group)
            self._group = copy(self._group)
        elif len(self._outer) == 1 and self._group.target is self._outer[0].target:
            # The document's last paragraph needs no mark, and keeps its formatting.
            self._outer.pop()
        elif self._outer:
            target = self._group.target
            items = self._finish() if target is not self._outer[-1].target else None
            self._group = self._outer.pop()
            if items is not None:
                self._place(target.name, items)

    def _place(self, kind: str, items: list[Item]) -> None:
        target = self._group.target
        if kind[:6] in self.margins:
            self.margins[kind[:6]][margin(items)] = None
        elif kind == "title":
            self.title = flatten(items)
        elif kind in ("listtext", "pntext"):
            label = flatten(items)
            target.label = label if re.search(r"\d|\w[.)]", label) else "-"
        elif kind != "footnote":
            target.story.aside([margin(items)] if target.name[:6] in self.margins else items)
        elif flatten(items):
            self._notes += 1
            self._write(f"[{self._notes}]")
            target.story.aside([note(self._notes, items)])

    def _control(self, word: str, number: int | None) -> None:
        self._decode()
        group = self._group
        optional, self._optional, self._to_skip = self._optional, word == "*", 0
        if _APART.fullmatch(word):
            if self._outer and group.target is self._outer[-1].target:
                group.target, group.in_table, group.level = _Target(word), False, None
        elif _SKIPPED.fullmatch(word) or (optional and word not in _KNOWN_OPTIONAL):
            group.skipped = True
        elif word in _CHARACTERS:
            self._write(_CHARACTERS[word])
        elif word == "u" and number is not None:
            self._write(chr(number % 0x10000))
            self._to_skip = group.fallback
        elif word in ("par", "sect", "page", "\n", "\r"):
            if not group.deleted:
                self._end_paragraph(group.in_table)
        elif word == "cell":
            self._end_paragraph(True)
            group.target.story.end_cell()
        elif word == "row":
            group.target.story.end_row(frozenset(self._continued))
        else:
            self._format(word, number)

    def _format(self, word: str, number: int | None) -> None:
        group, amount = self._group, number or 0
        match word:
            case "fonttbl" | "stylesheet":
                group.table = word
            case "ansicpg" | "mac" | "pc" | "pca":
                self._code_page = _DOCUMENT_PAGES.get(word, amount)
            case "deff":
                group.font = self._default_font = amount
            case "f":
                group.font = amount
            case "fcharset" if amount in _CHARSETS and (amount or self._code_page != 65001):
                self._fonts[group.font] = _CHARSETS[amount]
            case "uc":
                group.fallback = max(amount, 0)
            case "plain":
                group.hidden, group.deleted, group.font = False, False, self._default_font
            case "v":
                group.hidden = number != 0
            case "deleted":
                group.deleted = number != 0
            case "pard":
                group.in_table, group.style, group.level = False, 0, None
            case "intbl":
                group.in_table = True
            case "s":
                group.style = amount
            case "outlinelevel":
                group.level = amount + 1 if 0 <= amount < 9 else None
            case "trowd":
                self._columns, self._continued = 0, set()
            case "clvmrg":
                self._continued.add(self._columns)
            case "cellx":
                self._columns += 1

    def _end_paragraph(self, in_table: bool) -> None:
        group, target = self._group, self._group.target
        # \u writes UTF-16 code units, so a pair must be joined.
        units = "".join(target.text).encode("utf-16-le", "surrogatepass")
        text = units.decode("utf-16-le", "surrogatepass")
        paragraph = listed(target.label, text) if target.label else Paragraph(text)
        if level := group.level or self._headings.get(group.style):
            paragraph = Paragraph(paragraph.text, BlockKind.HEADING, level)
        target.story.paragraph(paragraph, in_table=in_table)
        target.text, target.label = [], ""

    def _finish(self) -> list[Item]:
        self._end_paragraph(False)
        return self._group.target.story.finish()


def _codec(page: int) -> str:
    try:
        return codecs.lookup("mac_roman" if page == 10000 else f"cp{page}").name
    except LookupError:
        return "cp1252"
