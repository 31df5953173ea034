"""Shows a passage or a quote under the place that it came from."""

from app.cli.errors import Json
from app.cli.output import one_line, say
from retrieval.markup import masked, visible


def show_source(number: int, source: Json, text: str) -> None:
    say(one_line(f"[{number}] {describe(source)}"), bold=True)
    say(f"    {one_line(text)}")


def without_markup(text: str) -> str:
    return one_line(visible(masked(text)))


def describe(source: Json) -> str:
    names = (source.get(field) for field in ("filename", "title", "external_id", "document_id"))
    parts = [next(filter(None, names))]
    locator = source["locator"]
    if sheet := locator.get("sheet"):
        parts.append(f"sheet {sheet}")
    elif page := locator.get("page"):
        parts.append(f"page {page}")
    elif headings := locator.get("heading_path"):
        parts.append(" > ".join(headings))
    return ", ".join(parts)
