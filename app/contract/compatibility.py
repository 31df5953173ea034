"""Finds the changes to the contract that would break a client of the committed baseline.

`python -m app.contract.compatibility` moves the baseline forward, if there are none.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from app.contract.document import Json, bundled
from app.contract.outline import as_text, outline
from app.contract.schema_breaks import Schemas
from policy.roles import TABLE

BASELINE = Path(__file__).parents[2] / "tests/contract/baseline.json"


def holders() -> dict[str, list[str]]:
    return {action.value: sorted(map(str, roles)) for action, (roles, _) in TABLE.items()}


def breaks(old: Json, new: Json) -> list[str]:
    """Compare two outlines."""
    comparison = _Comparison(old, new)
    return [f"{name}: {found}" for name in old["operations"] for found in comparison.of(name)]


class _Comparison:
    def __init__(self, old: Json, new: Json) -> None:
        self._old, self._new = old, new
        self._schemas = Schemas(old["schemas"], new["schemas"])

    def of(self, name: str) -> Iterator[str]:
        old, new = self._old["operations"][name], self._new["operations"].get(name)
        if new is None:
            yield "the operation was removed"
            return
        if old["route"] != new["route"]:
            yield f"the route is no longer {old['route']}"
        yield from self._permission(old, new)
        yield from self._request(old, new)
        for status, response in old["responses"].items():
            if status in new["responses"]:
                yield from self._response(response, new["responses"][status], f"response {status}")
            else:
                yield f"response {status} was removed"

    def _permission(self, old: Json, new: Json) -> Iterator[str]:
        if "credentials" not in new:
            return
        if "credentials" not in old:
            yield "it now needs a credential"
            return
        for scheme in old["credentials"]:
            if scheme not in new["credentials"]:
                yield f"it no longer takes a {scheme} credential"
        before = self._old["roles"].get(old.get("action"))
        after = self._new["roles"].get(new.get("action"))
        if before and after:
            if lost := [role for role in before if role not in after]:
                yield f"it is no longer open to {', '.join(lost)}"
        elif new.get("action") not in (old.get("action"), None):
            yield f"it now needs {new['action']}"

    def _request(self, old: Json, new: Json) -> Iterator[str]:
        before, after = (
            {**each.get("parameters", {}), "body": each.get("body", {})} for each in (old, new)
        )
        for place, part in after.items():
            if part.get("required") and not before.get(place, {}).get("required"):
                yield f"{place} is now required"
        for place, part in old.get("parameters", {}).items():
            if place in after:
                schemas = part["schema"], after[place]["schema"]
                yield from self._schemas.breaks(*schemas, place, is_input=True)
            else:
                yield f"{place} was removed"
        yield from self._content(before["body"], after["body"], "body", is_input=True)
        if _body_bytes(new) < _body_bytes(old):
            yield "body has a lower size limit"

    def _response(self, old: Any, new: Any, place: str) -> Iterator[str]:
        old, new = _named(old, self._old["responses"]), _named(new, self._new["responses"])
        yield from self._content(old, new, place, is_input=False)
        for name, header in old.get("headers", {}).items():
            if name not in new.get("headers", {}):
                yield f"{place} lost its header {name}"
                continue
            before = _named(header, self._old["headers"])
            after = _named(new["headers"][name], self._new["headers"])
            if before.get("required") and not after.get("required"):
                yield f"{place} header {name} is now optional"
            schemas = before["schema"], after["schema"]
            yield from self._schemas.breaks(*schemas, f"{place} header {name}", is_input=False)

    def _content(self, old: Json, new: Json, place: str, *, is_input: bool) -> Iterator[str]:
        for kind, media in old.get("content", {}).items():
            if kind in new.get("content", {}):
                schemas = media.get("schema", {}), new["content"][kind].get("schema", {})
                yield from self._schemas.breaks(*schemas, place, is_input=is_input)
            else:
                yield f"{place} lost its {kind} content"


def _named(node: Json | str, named: Json) -> Json:
    return named[node] if isinstance(node, str) else node


def _body_bytes(operation: Json) -> float:
    limit = operation.get("max_body", 2**20)
    # A name stands for a setting, which is the operator's to choose.
    return float("inf") if isinstance(limit, str) else limit


def advance(
    allow_breaks: Annotated[bool, typer.Option(help="For a release that means to break.")] = False,
) -> None:
    """Make today's contract the baseline, so that what it added is protected too."""
    current = outline(bundled(), holders())
    found = breaks(json.loads(BASELINE.read_bytes()), current) if BASELINE.exists() else []
    for each in found:
        typer.echo(each, err=True)
    if found and not allow_breaks:
        typer.echo("The baseline stays. Undo these changes, or pass --allow-breaks.", err=True)
        raise typer.Exit(1)
    BASELINE.write_text(as_text(current) + "\n", encoding="utf-8")


if __name__ == "__main__":
    typer.run(advance)
