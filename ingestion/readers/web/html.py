"""Web pages: the text that a reader sees, without the site around it."""

import re
from collections.abc import Iterator
from pathlib import Path

from ingestion.extraction import BlockKind, Extraction
from ingestion.readers import limits
from ingestion.readers.characters import has_text
from ingestion.readers.composing import Composer
from ingestion.readers.flow import Cell, Item, Paragraph, Table, flatten, integer, listed, margin
from ingestion.readers.web.charsets import declared_in_markup, decode
from ingestion.readers.web.pruning import Pruner
from ingestion.readers.web.tree import Node, Page

_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_BLOCKS = frozenset(
    {"address", "article", "aside", "blockquote", "body", "caption", "center", "dd", "details"}
    | {"div", "dl", "dt", "fieldset", "figcaption", "figure", "footer", "form", "header", "hgroup"}
    | {"hr", "legend", "li", "main", "menu", "nav", "ol", "p", "pre", "section", "summary"}
    | {"table", "td", "th", "tr", "ul", "button", "textarea", *_HEADINGS}
)
_SPACE = re.compile(r"\s+")
_FIGURES = re.compile(r"[-−+]?[0-9]+")
_RAISED = str.maketrans("0123456789-−+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺")


def read_html(path: Path) -> Extraction:
    limits.check(path.stat().st_size, limits.TEXT_BYTES, "bytes of text")
    data = path.read_bytes()
    text, warnings = decode(data, declared_in_markup(data))
    composer = Composer()
    composer.warnings += warnings
    title = add_html(composer, text, furniture=True)
    return composer.finish("text/html", title)


def add_html(composer: Composer, text: str, *, furniture: bool) -> str:
    """Add a page's content and return its title. Books and messages have no site around them."""
    page = Page(text)
    items = _Walker(Pruner(page, furniture=furniture)).items(page.root)
    if furniture and not any(map(_is_content, items)):
        items = _Walker(Pruner(page, furniture=False)).items(page.root)
    composer.warnings += page.warnings
    composer.add(items)
    return page.title


def _is_content(item: Item) -> bool:
    return (isinstance(item, Table) or item.kind != BlockKind.MARGIN) and has_text(flatten([item]))


class _Walker:
    def __init__(self, pruner: Pruner) -> None:
        self._pruner = pruner
        self._items: list[Item] = []
        self._text: list[str] = []
        self._in_content = False
        self._verbatim = False
        self._number: int | None = None

    def items(self, node: Node) -> list[Item]:
        """Return what is inside a block element."""
        outer = self._items, self._text, self._in_content, self._verbatim
        self._items, self._text = [], []
        self._in_content |= node.tag in ("main", "article") or node.get("role") == "main"
        self._verbatim |= node.tag == "pre"
        self._walk(node)
        self._end_paragraph()
        found = self._items
        self._items, self._text, self._in_content, self._verbatim = outer
        return found

    def _walk(self, parent: Node) -> None:
        for node in parent.children:
            if isinstance(node, str):
                self._text.append(node if self._verbatim else _SPACE.sub(" ", node))
            elif self._drops(node):
                continue
            elif node.tag == "br":
                self._text.append("\n")
            elif node.tag == "sup" and len(node.children) == 1 and _is_exponent(node):
                self._text.append(node.own_text().translate(_RAISED))
            elif node.tag in _BLOCKS or node.get("role") == "main":
                self._end_paragraph()
                self._items += self._block(node)
            else:
                self._walk(node)

    def _block(self, node: Node) -> list[Item]:
        if node.tag == "table":
            return self._table(node)
        if node.tag in ("ol", "ul"):
            outer = self._number
            self._number = integer(node.get("start"), 1) - 1 if node.tag == "ol" else None
            items = self.items(node)
            self._number = outer
            return items
        items = self.items(node)
        first = items[0] if items else None
        if self._pruner.is_margin(node, in_content=self._in_content):
            return [margin(items)]
        if node.tag in _HEADINGS and isinstance(first, Paragraph):
            # A heading that was left open holds what follows it.
            items[0] = Paragraph(first.text, BlockKind.HEADING, _HEADINGS[node.tag])
        elif node.tag == "li":
            if self._number is not None:
                self._number = integer(node.get("value"), self._number + 1)
            if isinstance(first, Paragraph) and first.kind == BlockKind.PARAGRAPH:
                items[0] = listed("-" if self._number is None else f"{self._number}.", first.text)
        return items

    def _table(self, node: Node) -> list[Item]:
        before: list[Item] = []
        table = Table()
        for group in self._row_groups(node, before):
            rows = [row for row in group.elements() if row.tag == "tr"]
            for index, row in enumerate(rows):
                cells = list(self._cells(row, before))
                named = group.tag == "thead" or all(c.tag == "th" or not c.children for c in cells)
                if cells and named and len(table.rows) == (table.header_rows or 0):
                    table.header_rows = len(table.rows) + 1
                elif cells and not table.rows and cells[0].tag == "th":
                    table.header_rows = 0
                found = []
                for cell in cells:
                    left = len(rows) - index
                    down = min(integer(cell.get("rowspan"), 1) or left, left)
                    found.append(Cell(self.items(cell), integer(cell.get("colspan"), 1), down))
                table.rows += [found] if found else []
        cells_items = [item for row in table.rows for cell in row for item in cell.items]
        nested = not table.header_rows and any(isinstance(item, Table) for item in cells_items)
        if nested or node.get("role") == "presentation":
            return [*before, *cells_items]
        return [*before, table]

    def _row_groups(self, parent: Node, strays: list[Item]) -> Iterator[Node]:
        """Yield runs of rows. As in a browser, whatever else is in a table goes before it."""
        group = Node(parent.tag, {})
        for node in parent.children:
            if isinstance(node, str):
                strays += [Paragraph(node)] if node.strip() else []
            elif self._drops(node):
                continue
            elif node.tag == "tr":
                group.children.append(node)
            elif node.tag in ("thead", "tbody", "tfoot", "form"):
                yield group
                yield from self._row_groups(node, strays)
                group = Node(parent.tag, {})
            else:
                strays += self.items(Node("div", {}, [node]))
        yield group

    def _cells(self, row: Node, strays: list[Item]) -> Iterator[Node]:
        for node in row.children:
            if isinstance(node, str):
                strays += [Paragraph(node)] if node.strip() else []
            elif node.tag not in ("td", "th"):
                strays += self.items(Node("div", {}, [node]))
            elif not self._drops(node):
                yield node

    def _drops(self, node: Node) -> bool:
        return self._pruner.drops(node, in_content=self._in_content)

    def _end_paragraph(self) -> None:
        text, self._text = "".join(self._text), []
        if self._verbatim:
            self._items += [Paragraph(text, BlockKind.CODE)] if text.strip() else []
        else:
            self._items += [Paragraph(part) for part in re.split(r"\n *\n", text) if part.strip()]


def _is_exponent(node: Node) -> bool:
    """10<sup>2</sup> must not read as 102."""
    return _FIGURES.fullmatch(node.own_text()) is not None
