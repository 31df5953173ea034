"""XML inside archives. Entities are never expanded, and nothing is fetched."""

import posixpath
from collections.abc import Iterator
from urllib.parse import unquote

from lxml import etree

from ingestion.extraction import ReadError
from ingestion.readers import limits
from ingestion.readers.archives import Archive, damaged

Element = etree._Element


def load(archive: Archive, part: str) -> Element:
    parser = etree.XMLParser(
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(archive.read(part).lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        # libxml2 stops at MARKUP_DEPTH, and tells its limits apart only by their messages.
        if "Excessive depth" in str(error):
            limits.check(limits.MARKUP_DEPTH + 1, limits.MARKUP_DEPTH, "levels of nested markup")
        if "amplification" in str(error) or "entity nesting" in str(error):
            raise _entities(part) from error
        raise damaged(f"its part {part!r} is not well-formed XML") from error
    declared = root.getroottree().docinfo.internalDTD
    if declared is not None and declared.entities():
        raise _entities(part)
    return root


def name(element: Element) -> str:
    """Return the tag without its namespace, which differs between versions of one format."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def attribute(element: Element | None, wanted: str) -> str:
    for key, value in element.items() if element is not None else ():
        if key.rpartition("}")[2] == wanted:
            return value
    return ""


def child(element: Element | None, *path: str) -> Element | None:
    for step in path:
        element = next(children(element, step), None)
    return element


def children(element: Element | None, wanted: str) -> Iterator[Element]:
    return iter(()) if element is None else element.iterchildren("{*}" + wanted)


def descendants(element: Element | None, wanted: str) -> Iterator[Element]:
    return iter(()) if element is None else element.iter("{*}" + wanted)


def first_text(element: Element | None, wanted: str) -> str:
    return next((found.text or "" for found in descendants(element, wanted)), "")


def resolve(part: str, target: str) -> str:
    """Return the name of the member that a link in `part` points to."""
    target = unquote(target.partition("#")[0])
    return posixpath.normpath(posixpath.join(posixpath.dirname(part), target)).lstrip("/")


def _entities(part: str) -> ReadError:
    return ReadError(
        f"The part {part!r} declares XML entities, which can expand without limit. "
        "Save the file again and send that.",
        code=ReadError.TOO_LARGE,
    )
