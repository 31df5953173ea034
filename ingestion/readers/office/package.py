"""What DOCX and PPTX share: parts linked by relationships, properties, diagrams and charts."""

import posixpath
import re
from typing import NamedTuple

from ingestion.readers.archives import Archive
from ingestion.readers.flow import Item, Paragraph
from ingestion.readers.xml_parts import Element, descendants, first_text, load, name, resolve

_MAIN_TYPE = re.compile(
    r"(application/vnd\.(?:openxmlformats-officedocument|ms-word|ms-powerpoint)[A-Za-z.]{1,50})"
    r"\.main\+xml"
)


class Link(NamedTuple):
    kind: str
    part: str


class Part:
    """A member of the archive, with its links to other members. Outside links are ignored."""

    def __init__(self, archive: Archive, path: str) -> None:
        self.archive = archive
        self.path = path
        self.links: dict[str, Link] = {}
        folder, base = posixpath.split(path)
        listing = posixpath.join(folder, "_rels", base + ".rels")
        for link in load(archive, listing) if listing in archive else ():
            if link.get("TargetMode") != "External":
                kind = link.get("Type", "").rpartition("/")[2]
                self.links[link.get("Id", "")] = Link(kind, resolve(path, link.get("Target", "")))

    def load(self) -> Element:
        return load(self.archive, self.path)

    def related(self, kind: str) -> list["Part"]:
        paths = dict.fromkeys(link.part for link in self.links.values() if link.kind == kind)
        return [Part(self.archive, path) for path in paths if path in self.archive]

    def load_related(self, kind: str) -> Element | None:
        return next((part.load() for part in self.related(kind)), None)

    def target(self, element: Element, attribute: str = "id") -> str | None:
        """Return the member that one of the element's relationship attributes names."""
        for key, value in element.items():
            if key.endswith("relationships}" + attribute) and value in self.links:
                return self.links[value].part
        return None

    def graphic_text(self, element: Element) -> list[Item]:
        """Return the words of a SmartArt diagram or a chart, which have parts of their own."""
        path = self.target(element, "dm" if name(element) == "relIds" else "id")
        if path is None or path not in self.archive:
            return []
        return [
            Paragraph("".join(run.text or "" for run in descendants(paragraph, "t")))
            for paragraph in descendants(load(self.archive, path), "p")
        ]


def main_part(archive: Archive, usual: str) -> Part:
    return next(iter(Part(archive, "").related("officeDocument")), None) or Part(archive, usual)


def stated_type(main: Part, usual: str) -> str:
    """Templates, shows and files with macros have types of their own."""
    if "[Content_Types].xml" in main.archive:
        for entry in load(main.archive, "[Content_Types].xml"):
            match = _MAIN_TYPE.fullmatch(entry.get("ContentType", ""))
            if match and entry.get("PartName") == "/" + main.path:
                kind = match[1].replace("macroEnabledTemplate", "template.macroEnabled")
                return kind + ".12" if kind.endswith("macroEnabled") else kind
    return usual


def stated_title(archive: Archive) -> str:
    return first_text(Part(archive, "").load_related("core-properties"), "title")
