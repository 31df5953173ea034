"""An answer's sources and warnings in Markdown, for clients that show only text."""

import re
from collections.abc import Sequence
from uuid import UUID

from app.http.call import Call
from app.http.routing import Json
from policy.sensitivity import Sensitivity

_RULE, _SOURCES, _NOTE = "\n\n---\n\n", "**Sources**", "**Note:**"
_CLASS = "**Sensitivity:**"
_PARTS = "|".join(map(re.escape, (_SOURCES, _NOTE, _CLASS)))
_START = re.compile(rf"\n---(?:\r?\n){{1,2}}(?={_PARTS})")
_LABEL = re.compile(rf"{re.escape(_CLASS)} ({'|'.join(level.title() for level in Sensitivity)})")
_VERSION = re.compile(
    r"/library/[0-9a-f-]{36}\?version=([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})"
)
_MARKUP = re.compile(r"[\\`*_\[\]<>&|~$]")
# Renderers make links of bare addresses, even of escaped ones.
_ADDRESS = re.compile(r"(?<=:)(?=//)|(?<=www)(?=\.)|(?=@)", re.IGNORECASE)


def link(call: Call, document_id: UUID | str, version_id: UUID | str) -> str:
    """To the web app, which asks its visitor to sign in."""
    library = f"{call.service_url}/w/{call.scope.workspace_id}/library"
    return f"{library}/{document_id}?version={version_id}"


def written(
    call: Call, citations: Sequence[Json], warnings: Sequence[Json], level: Sensitivity
) -> str:
    """`level` covers all that the answer drew on, such as memories and uncited passages."""
    by_marker: dict[int, Json] = {}
    for citation in citations:
        by_marker.setdefault(citation["marker"], citation["source"])
    lines = [f"- [{marker}] {_source(call, by_marker[marker])}" for marker in sorted(by_marker)]
    parts = [_SOURCES, "\n".join(lines)] if lines else []
    parts += [f"{_NOTE} {_plain(warning['message'])}" for warning in warnings]
    if level is not Sensitivity.PUBLIC:
        parts.append(f"{_CLASS} {level.title()}")
    return _RULE + "\n\n".join(parts) if parts else ""


def _source(call: Call, source: Json) -> str:
    title = _plain(source["title"] or source["external_id"] or "Untitled")
    locator = source["locator"]
    places = [locator.get("sheet"), *locator.get("heading_path", ())[-1:]]
    places.append(locator.get("page") and f"page {locator['page']}")
    named = f"[{title}]({link(call, source['document_id'], source['version_id'])})"
    return ", ".join([named, *(_plain(place) for place in places if place)])


def _plain(text: str) -> str:
    """A title must not be able to add a link, an image or a line."""
    return _MARKUP.sub(r"\\\g<0>", _ADDRESS.sub("\u2060", " ".join(text.split())))


def removed(text: str) -> str:
    """An answer that has come back, without its footer."""
    return _START.split(text, maxsplit=1)[0]


def versions_in(text: str) -> set[UUID]:
    return set(map(UUID, _VERSION.findall(text)))


def classes_in(text: str) -> set[Sensitivity]:
    return {Sensitivity(name.upper()) for name in _LABEL.findall(text)}
