"""What the generated methods are made of: one function for each kind of response."""

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from typing import Any
from urllib.parse import quote

import httpx2

from citewell.connection import Connection, document, new_key
from citewell.errors import Json
from citewell.files import opened
from citewell.streams import json_lines, stored_events


def segment(value: str) -> str:
    """An id as one part of a path."""
    # Deleting the document ".." would otherwise delete its workspace.
    if (text := str(value)) in ("", ".", "..") or "/" in text:
        raise ValueError("An id cannot be empty, . or .., or have a slash.")
    return quote(text, safe="")


class Calls:
    def __init__(self, connection: Connection, prefix: str = "") -> None:
        self.connection = connection
        self._prefix = prefix

    def _send(
        self,
        method: str,
        path: str,
        *,
        headers: Json | None = None,
        form: Mapping[str, Any] | None = None,
        **parts: Any,
    ) -> httpx2.Response:
        if headers and headers.get("Idempotency-Key", "") is None:
            headers["Idempotency-Key"] = new_key()
        with ExitStack() as stack:
            if form is not None:
                parts["files"] = {"file": stack.enter_context(opened(form["file"]))}
                parts["data"] = {
                    name: value if isinstance(value, str) else json.dumps(value)
                    for name, value in form.items()
                    if name != "file" and value is not None
                }
            return self.connection.send(
                lambda: self.connection.request(
                    method, self._prefix + path, headers=headers, **parts
                )
            )

    def _json(self, method: str, path: str, **parts: Any) -> Any:
        return document(self._send(method, path, **parts))

    def _items(self, path: str, params: Json) -> Iterator[Any]:
        return self.connection.items(self._prefix + path, **params)

    def _lines(self, path: str, params: Json) -> Iterator[Any]:
        return (
            json.loads(line) for line in json_lines(self.connection, self._prefix + path, params)
        )

    def _events(self, path: str, params: Json, headers: Json) -> Iterator[Any]:
        conversation = self._prefix + path.removesuffix("/events")
        return stored_events(
            self.connection, conversation, params["run_id"], headers["Last-Event-ID"]
        )
