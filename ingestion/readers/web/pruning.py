"""Tells a page's content from what is hidden, and from the site's furniture around it."""

import re

from ingestion.readers.web.tree import Node, Page

_NEVER_SHOWN = frozenset(
    {"script", "style", "title", "template", "svg", "select", "datalist", "iframe", "canvas"}
    | {"audio", "video", "noembed", "noframes", "rt", "rp", "annotation", "annotation-xml"}
)
_HIDING = re.compile(r"(?<![\w-])(?:display\s*:\s*none|visibility\s*:\s*hidden)", re.IGNORECASE)
_SHOWING = re.compile(r"display\s*:\s*+(?!none)|visibility\s*:\s*visible", re.IGNORECASE)
_CSS_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|<!--|-->", re.DOTALL)
_SELECTOR = re.compile(r"[.#][\w-]+")
_NAVIGATION_ROLES = ("navigation", "search", "menu", "menubar")
_FURNITURE_NAME = re.compile(
    r"(?<![a-z])(?:nav|navbar|navbox|navigation|menu|sidebar|breadcrumbs?|toc|footer|skip|jump"
    r"|share|social|pagination|editsection|headerlink|dropdown|catlinks)(?![a-z])"
)
_NOTICE_NAME = re.compile(r"cookie[-_]?(?:banner|consent|bar|notice)")
_CONTAINERS = ("div", "ul", "section", "aside", "header", "footer", "form")


class Pruner:
    def __init__(self, page: Page, *, furniture: bool) -> None:
        """`furniture` says whether the page may have any."""
        self._root = page.root
        self._furniture = furniture
        self._hidden = _hidden_selectors("\n".join(page.styles))

    def drops(self, node: Node, *, in_content: bool) -> bool:
        if node.tag in _NEVER_SHOWN:
            return True
        if node.has_main or node.tag in ("html", "body"):
            return False
        return self._is_hidden(node) or (self._furniture and self._is_furniture(node, in_content))

    def is_margin(self, node: Node, *, in_content: bool) -> bool:
        footer = node.tag == "footer" or node.get("role") == "contentinfo"
        return self._furniture and footer and not in_content and not self._is_most(node)

    def _is_hidden(self, node: Node) -> bool:
        # A tab or a folded section is one click from being read.
        if node.get("role") in ("tabpanel", "region") or node.get("hidden") == "until-found":
            return False
        if "hidden" in node.attributes or _HIDING.search(node.get("style")):
            return True
        if not self._hidden or _SHOWING.search(node.get("style")):
            return False
        names = ["#" + node.get("id"), *("." + name for name in node.get("class").split())]
        return not self._hidden.isdisjoint(names)

    def _is_furniture(self, node: Node, in_content: bool) -> bool:
        if self._is_most(node):
            return False
        if node.tag in ("nav", "noscript") or node.get("role") in _NAVIGATION_ROLES:
            return True
        if node.tag == "button":
            return not in_content and "aria-expanded" not in node.attributes
        names = f"{node.get('class')} {node.get('id')}".lower()
        if _NOTICE_NAME.search(names):
            return True
        outside = self._root.has_main and not in_content and node.tag in _CONTAINERS
        suspect = outside or (node.tag in ("header", "footer", "aside") and not in_content)
        return node.linked > node.prose and (suspect or bool(_FURNITURE_NAME.search(names)))

    def _is_most(self, node: Node) -> bool:
        """A tag that is misused or left open can hold the whole page."""
        return node.has_main or node.prose > self._root.prose / 2


def _hidden_selectors(css: str) -> set[str]:
    """Return the classes and ids that a plain rule hides and that no rule shows again."""
    hidden: set[str] = set()
    shown: set[str] = set()
    opened: list[str] = []
    pieces = re.split(r"([{}])", _CSS_COMMENT.sub("", css))
    for text, brace in zip(pieces[::2], pieces[1::2], strict=False):
        if brace == "{":
            opened.append(text)
        elif opened:
            selectors = opened.pop()
            if _SHOWING.search(text):
                shown.update(_SELECTOR.findall(selectors))
            elif not opened and _HIDING.search(text):
                hidden.update(filter(_SELECTOR.fullmatch, map(str.strip, selectors.split(","))))
    return hidden - shown
