"""PowerPoint presentations. A slide is a page, in the order of the show."""

from collections.abc import Iterator
from pathlib import Path

from ingestion.extraction import BlockKind, Extraction, ReadError, ReadWarning
from ingestion.readers import limits, progress
from ingestion.readers.archives import damaged, open_archive
from ingestion.readers.composing import Composer
from ingestion.readers.flow import Cell, Item, Paragraph, Table, flatten, integer, listed, margin
from ingestion.readers.office.package import Part, main_part, stated_title, stated_type
from ingestion.readers.xml_parts import Element, attribute, child, children, descendants, name

MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.presentationml.presentation"

_TRUE = ("1", "true")


def read_pptx(path: Path) -> Extraction:
    with open_archive(path) as archive:
        main = main_part(archive, "ppt/presentation.xml")
        slides = list(children(child(main.load(), "sldIdLst"), "sldId"))
        limits.check(len(slides), limits.PAGES, "slides")
        composer = Composer()
        lost = []
        for number, entry in enumerate(slides, 1):
            progress.report(number / len(slides))
            composer.page = number
            composer.close_headings()
            try:
                composer.add(_slide(Part(archive, main.target(entry) or f"slide {number}")))
            except ReadError as error:
                if error.code != ReadError.CORRUPT_FILE:
                    raise
                lost.append(str(number))
        if lost and len(lost) == len(slides):
            raise damaged("none of its slides can be read")
        if lost:
            message = f"These slides are damaged, and were left out: {', '.join(lost)}."
            composer.warnings.append(ReadWarning("PAGE_UNREADABLE", message))
        return composer.finish(stated_type(main, MEDIA_TYPE), stated_title(archive), len(slides))


def _slide(part: Part) -> list[Item]:
    items = list(_shapes(part.load(), part))
    # A title may be anywhere in the drawing order.
    items.sort(key=lambda item: isinstance(item, Table) or item.kind != BlockKind.HEADING)
    for notes in part.related("notesSlide"):
        spoken = [
            item
            for item in _shapes(notes.load(), notes)
            if isinstance(item, Paragraph) and item.kind != BlockKind.MARGIN and item.text.strip()
        ]
        items += [Paragraph(f"Notes: {spoken[0].text}"), *spoken[1:]] if spoken else []
    return items


def _shapes(parent: Element, part: Part) -> Iterator[Item]:
    for element in parent:
        tag = name(element)
        if tag == "sp":
            yield from _shape(element)
        elif tag == "tbl":
            yield _table(element)
        elif tag in ("relIds", "chart"):
            yield from part.graphic_text(element)
        elif tag == "AlternateContent":
            yield from next(filter(None, (list(_shapes(branch, part)) for branch in element)), [])
        else:
            yield from _shapes(element, part)


def _shape(shape: Element) -> list[Item]:
    role = attribute(child(shape, "nvSpPr", "nvPr", "ph"), "type")
    if role == "sldNum" or attribute(child(shape, "nvSpPr", "cNvPr"), "hidden") in _TRUE:
        return []
    items = _paragraphs(shape)
    if role in ("title", "ctrTitle"):
        return [Paragraph(flatten(items), BlockKind.HEADING, 1)]
    return [margin(items)] if role in ("ftr", "hdr", "dt") else items


def _paragraphs(holder: Element) -> list[Item]:
    items: list[Item] = []
    number = 0
    for paragraph in children(child(holder, "txBody"), "p"):
        runs = paragraph.iter("{*}t", "{*}br")
        text = "".join("\n" if name(run) == "br" else run.text or "" for run in runs)
        if (numbered := child(paragraph, "pPr", "buAutoNum")) is not None:
            number = number + 1 if number else integer(attribute(numbered, "startAt"), 1)
            items.append(listed(f"{number}.", text))
        elif child(paragraph, "pPr", "buChar") is not None:
            items.append(listed("-", text))
        else:
            number = 0
            items.append(Paragraph(text))
    return items


def _table(element: Element) -> Table:
    table = Table()
    for row in descendants(element, "tr"):
        table.rows.append(
            [
                Cell(
                    _paragraphs(cell),
                    integer(attribute(cell, "gridSpan"), 1),
                    continues=attribute(cell, "vMerge") in _TRUE,
                )
                for cell in children(row, "tc")
                if attribute(cell, "hMerge") not in _TRUE
            ]
        )
    return table
