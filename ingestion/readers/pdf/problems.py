"""Says which pages of a PDF were not read in full, and refuses one with nothing to read."""

from itertools import groupby

from ingestion.extraction import ReadError, ReadWarning
from ingestion.readers.characters import REPLACEMENT, has_text
from ingestion.readers.pdf.pages import Page

_MOST_RANGES = 50


def report_problems(pages: list[Page]) -> tuple[ReadWarning, ...]:
    texts = {
        page.number: "".join([*(line.text for line in page.lines), *page.fields]) for page in pages
    }
    failed = [page.number for page in pages if page.failed]
    pictured = [page.number for page in pages if page.pictured]
    garbled = [number for number, text in texts.items() if REPLACEMENT in text]
    if not any(
        has_text(text) and text.count(REPLACEMENT) < len(text) / 2 for text in texts.values()
    ):
        if not pages or (failed and not pictured):
            raise ReadError(
                "The PDF's pages are damaged or missing. Download or export it again.",
                code=ReadError.CORRUPT_FILE,
            )
        cause = (
            "The PDF's fonts do not say which characters they draw"
            if garbled
            else "The PDF has no text layer: its pages are images or blank"
        )
        raise ReadError(
            f"{cause}, and OCR found no text. Send a sharper scan, or export it again.",
            code=ReadError.NO_TEXT,
        )
    problems = (
        ("PAGE_UNREADABLE", failed, "Nothing could be read from {}. Export the file again."),
        ("PAGE_WITHOUT_TEXT", pictured, "OCR found no text in the image on {}."),
        (
            "UNKNOWN_GLYPHS",
            garbled,
            "Some glyphs on {}, such as ligatures or symbols, map to no character and were "
            "replaced with U+FFFD. Searches may miss those words.",
        ),
    )
    return tuple(
        ReadWarning(code, message.format(_name_pages(numbers)))
        for code, numbers, message in problems
        if numbers
    )


def _name_pages(numbers: list[int]) -> str:
    ranges = []
    for _, group in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in group]
        ranges.append(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]))
    more = " and others" if len(ranges) > _MOST_RANGES else ""
    return f"page{'s' if len(numbers) > 1 else ''} {', '.join(ranges[:_MOST_RANGES])}{more}"
