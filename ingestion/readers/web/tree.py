"""Parses HTML into a tree of bounded depth. libxml2's own tree drops what is nested too deeply."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from lxml import etree

from ingestion.readers import limits, progress
from ingestion.readers.characters import make_storable

# Tags that are never closed nest without end, so deeper elements are made siblings.
_DEEPEST = 150
_MOST_OPEN = 10_000
# libxml2 does not know that these are empty, and would put all that follows inside them.
_VOID = re.compile(r"<(?:wbr|source|track|embed|keygen|bgsound)(?:[\s/][^<>]*)?>", re.IGNORECASE)
_NOT_PROSE = frozenset({"script", "style", "title", "template", "svg", "select"})
_PIECE = 1024**2


@dataclass(slots=True, eq=False)
class Node:
    tag: str
    attributes: Mapping[str, str]
    children: list["Node | str"] = field(default_factory=list)
    prose: int = 0
    """Characters of text within the node that are outside links."""
    linked: int = 0
    has_main: bool = False

    def get(self, name: str) -> str:
        return self.attributes.get(name) or ""

    def elements(self) -> Iterator["Node"]:
        return (child for child in self.children if isinstance(child, Node))

    def own_text(self) -> str:
        return "".join(child for child in self.children if isinstance(child, str))


class Page:
    """The target of lxml's parser."""

    def __init__(self, text: str) -> None:
        self.root = Node("", {})
        self.title = ""
        self.styles: list[str] = []
        self._open = [self.root]
        text, self.warnings = make_storable(text)
        data = _VOID.sub("", text).encode()
        # The stubs ask for every callback, where lxml calls only those that exist.
        target: Any = self
        parser = etree.HTMLParser(target=target, encoding="utf-8", no_network=True, huge_tree=True)
        self._size = len(data)
        self._seen = 0
        if data.strip():
            etree.fromstring(data, parser)
        while len(self._open) > 1:
            self.end("")

    def start(self, tag: str, attrib: Mapping[str, str]) -> None:
        limits.check(len(self._open), _MOST_OPEN, "levels of nested markup")
        node = Node(tag, dict(attrib))
        node.has_main = tag == "main" or node.get("role") == "main"
        self._parent().children.append(node)
        self._open.append(node)

    def end(self, tag: str) -> None:
        if len(self._open) == 1:
            return
        node = self._open.pop()
        parent = self._parent()
        if node.tag == "style":
            self.styles.append(node.own_text())
        elif node.tag == "title" and parent.tag in ("head", "html", "body"):
            self.title = self.title or node.own_text()
        if node.tag == "a" and node.get("href"):
            node.prose, node.linked = 0, node.prose + node.linked
        if node.tag not in _NOT_PROSE:
            parent.prose += node.prose
            parent.linked += node.linked
            parent.has_main |= node.has_main

    def data(self, data: str) -> None:
        node = self._open[-1]
        if len(self._open) > _DEEPEST + 1 and node.tag not in _NOT_PROSE:
            last = self._parent().children[-1]
            node = node if last is node else self._parent()
        node.children.append(data)
        node.prose += len(data.strip())
        if (self._seen + len(data)) // _PIECE > self._seen // _PIECE:
            progress.report(min(self._seen / self._size, 1))
        self._seen += len(data)

    def comment(self, text: str) -> None:
        pass

    def close(self) -> None:
        pass

    def _parent(self) -> Node:
        return self._open[min(len(self._open) - 1, _DEEPEST)]
