"""Divides a passage into what an answer can quote whole: sentences, table rows and code."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import pairwise

from retrieval import markup
from retrieval.evidence.quotable import shortened, words_of
from retrieval.markup import HIDDEN
from retrieval.query import Passage
from retrieval.sentences import sentence_spans

_LINE = re.compile(r"[^\r\n]+")
_BLANK_LINES = re.compile(r"\s*\n")
_HEADING = re.compile(r" {0,3}#{1,6}[ \t]")
_UNDERLINE = re.compile(r"\r?\n(?:={3,}|-{3,})[ \t]*(?:\r?\n|\Z)")
_ITEM = re.compile(
    r"\s*(?:([-*+]\s|-(?=[A-Z][a-z])|[•◦▪▫■□●○‣⁃])\s*(?:\[[ xX]\]\s)?|\(?(?:\d{1,3}|[a-z])[.)]\s)"
)
_OPENS_LINE = re.compile(rf"{_ITEM.pattern}|\w[\w -]{{0,30}}:\s")
_LONE_LINK = re.compile(r"\s*(?:[-*+]|\d+[.)])?[\s*_]*(?:\[[^\]]*\]\([^\n]*\)|<a .*</a>)[\s*_.]*")
_ALL_BOLD = re.compile(r"\s*(\*\*|__)[^*_\n]{1,80}(?<![.!?:])\1\s*")
_CELL_BORDER = re.compile(r"(?<!\\)\|")
_LEADS_ON = re.compile(r"[?？؟:：]$")
_LONGEST, _LONGEST_CODE, _LONGEST_LINK, _WRAPPED = 600, 300, 60, 70


class Kind(Enum):
    SENTENCE = auto()
    ITEM = auto()
    """A sentence of a list."""
    ROW = auto()
    CODE = auto()


@dataclass(frozen=True)
class Unit:
    start: int
    end: int
    """Offsets in the passage, with the markup that belongs to the text."""
    text: str
    """As it is shown."""
    kind: Kind = Kind.SENTENCE
    opens_line: bool = True
    is_link: bool = False
    """It is nothing but a link, so it can complete an answer but cannot be one."""
    header: tuple[str, ...] = ()
    """For a row, the names of its columns."""

    @property
    def self_contained(self) -> str:
        """Its text, with each cell of a row after its column's name."""
        if not self.header:
            return self.text
        cells = self.text.split(" | ")
        pairs = zip([*self.header, *[""] * len(cells)], cells, strict=False)
        return ", ".join(f"{name}: {cell}" if name else cell for name, cell in pairs if cell)

    @property
    def leads_on(self) -> bool:
        """Say whether it is of no use without what follows, as a question or a list's lead-in."""
        return self.kind is not Kind.CODE and bool(_LEADS_ON.search(self.text))


def units_of(passage: Passage) -> list[Unit]:
    """Return a passage's units in order, without its headings, front matter and markup."""
    text, language = passage.text, passage.language
    # Its context's second line names the columns of a table that it begins in.
    above, _, named = passage.context.partition("\n")
    if not named and " | " in above and " | " in text:
        above, named = "", above
    headings, columns = (
        [*above.split(" > "), *passage.heading_path],
        named.split(" | ") if named else [],
    )
    masked = markup.masked(text)
    found: list[Unit] = []
    position = 0
    names = {words_of(heading) for heading in headings}
    for fenced in (*markup.FENCED.finditer(text), None):
        end = fenced.start() if fenced else len(text)
        found += _blocks(text, masked, (position, end), names, columns, language)
        if fenced:
            found += _code(text, *fenced.span("code"))
            position = fenced.end()
    return found


def _blocks(
    text: str,
    masked: str,
    span: tuple[int, int],
    headings: set[tuple[str, ...]],
    columns: Sequence[str],
    language: str,
) -> Iterator[Unit]:
    """Yield rows as they come, and cut the prose between them and the headings into sentences."""
    lines = [line.span() for line in _LINE.finditer(masked, *span)]
    shown = [markup.visible(masked[start:end]).strip() for start, end in lines]
    prose, header = span[0], None
    for at, ((start, end), line) in enumerate(zip(lines, shown, strict=True)):
        cells = _cells(line, len(header or columns))
        if line and not cells:
            header, columns = None, () if header else columns
        is_row = cells and len(line) <= _LONGEST
        if not is_row and not _is_heading(text, start, end, line, headings):
            continue
        yield from _sentences(text, masked, prose, start, language)
        prose = end
        if cells and header is None:
            is_ruled = (
                at + 1 < len(lines) and not shown[at + 1] and "--" in text[slice(*lines[at + 1])]
            )
            if is_ruled or _same_names(cells, columns):
                header = tuple(cells)
                continue
            # With no rule under it, a first row may be data as well as the header.
            header = tuple(columns or cells)
        if any(cells):
            names = () if header == tuple(cells) or not any(header or ()) else header
            yield Unit(start, end, " | ".join(cells), Kind.ROW, header=names or ())
    yield from _sentences(text, masked, prose, span[1], language)


def _is_heading(text: str, start: int, end: int, line: str, names: set[tuple[str, ...]]) -> bool:
    """A heading that asks a question stays, as it gives its answer a meaning."""
    is_marked = _HEADING.match(text, start) or _UNDERLINE.match(text, end)
    is_marked = is_marked or _ALL_BOLD.fullmatch(text, start, end)
    is_named = words_of(line) in names and not line.endswith((".", "。"))
    return bool(line) and bool(is_marked or is_named) and not line.endswith("?")


def _cells(line: str, width: int) -> list[str]:
    """Bars at both ends are Markdown's border, unless they close empty cells of `width` columns."""
    if " | " not in line and not (line.startswith("|") and line.count("|") > 2):
        return []
    cells = [cell.strip() for cell in _CELL_BORDER.split(line)]
    return cells[1:-1] if not (cells[0] or cells[-1] or len(cells) == width) else cells


def _same_names(cells: Sequence[str], columns: Sequence[str]) -> bool:
    """A long list of columns is stored cut short."""
    return bool(columns) and " | ".join(cells).startswith(" | ".join(columns))


def _sentences(text: str, masked: str, start: int, end: int, language: str) -> Iterator[Unit]:
    kept = [at for at in range(start, end) if masked[at] != HIDDEN]
    unwrapped = _unwrapped(masked[start:end])
    prose = "".join(unwrapped[at - start] for at in kept)
    in_list, previous = False, 0
    for sentence in sentence_spans(prose, language):
        for left, right in shortened(prose, *sentence, _LONGEST):
            gap, shown = prose[previous:left], " ".join(markup.visible(prose[left:right]).split())
            item = _ITEM.match(shown) if not previous or "\n" in gap else None
            breaks = not previous or gap.count("\n") > 1
            in_list, previous = bool(item) or (in_list and not breaks), right
            if not words_of(shown[item.end() :] if item else shown):
                continue
            first, last = kept[left], kept[right - 1] + 1
            while first > start and masked[first - 1] == HIDDEN:
                first -= 1
            while last < end and masked[last] == HIDDEN:
                last += 1
            unit = Unit(
                first,
                last,
                f"- {shown[item.end() :]}" if item and item[1] else shown,
                Kind.ITEM if in_list else Kind.SENTENCE,
                opens_line=bool(item)
                or breaks
                or ("\n" in gap and prose[left - len(gap) - 1] != "."),
            )
            is_link = len(shown) <= _LONGEST_LINK and _LONE_LINK.fullmatch(text, first, last)
            yield replace(unit, is_link=bool(is_link))


def _unwrapped(masked: str) -> str:
    """Join the lines of a sentence with markup, whose shown lengths no longer tell of wrapping."""
    lines = masked.split("\n")
    joined = lines[:1]
    for line, following in pairwise(lines):
        said, next_said = (one.replace(HIDDEN, "").strip() for one in (line, following))
        goes_on = said and next_said and said[-1] not in ".:!?" and not _OPENS_LINE.match(next_said)
        is_wrapped = goes_on and HIDDEN in line + following and len(line + following) > _WRAPPED
        joined += [" " if is_wrapped else "\n", following]
    return "".join(joined)


def _code(text: str, start: int, end: int) -> Iterator[Unit]:
    """A short block is one unit, and a longer one has a unit for each line."""
    lines = [line.span() for line in _LINE.finditer(text, start, end) if line[0].strip()]
    if lines and end - start <= _LONGEST_CODE:
        lines = [(lines[0][0], lines[-1][1])]
    for line in lines:
        for left, right in shortened(text, *line, _LONGEST):
            yield Unit(left, right, _BLANK_LINES.sub("\n", text[left:right].rstrip()), Kind.CODE)
