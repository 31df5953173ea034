"""Has parser processes draw and search pages. None runs until a page is asked for."""

import base64
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar
from uuid import UUID

from infra.errors import ConflictError, NotFoundError
from infra.schema import Row
from infra.storage import ObjectStorage
from infra.turns import Turns
from ingestion.extraction import ReadError
from ingestion.pages.layout import Layout
from ingestion.pages.texts import PageText

if TYPE_CHECKING:
    from ingestion.parsing import Parsers

_Result = TypeVar("_Result")

_AT_ONCE, _AT_ONCE_IN_WORKSPACE = 3, 2
_MOST_WAITING, _MOST_WAITING_IN_WORKSPACE = 32, 24
_PATIENCE_SECONDS = 15
_MOST_SECONDS = 60
_KEPT_LAYOUTS = 8


class PageViewer:
    """Its calls can take seconds, so callers hold no transaction."""

    def __init__(self, storage: ObjectStorage, memory_bytes: int) -> None:
        self._storage = storage
        self._memory_bytes = memory_bytes
        self._lock = threading.Lock()
        self._parsers: Parsers | None = None
        self._waiting = Turns(_MOST_WAITING, _MOST_WAITING_IN_WORKSPACE)
        # Apart, so that pictures never wait for OCR.
        self._drawing = Turns(_AT_ONCE, _AT_ONCE_IN_WORKSPACE, _PATIENCE_SECONDS)
        self._locating = Turns(_AT_ONCE, _AT_ONCE_IN_WORKSPACE, _PATIENCE_SECONDS)
        self._layouts: OrderedDict[tuple[UUID, int], Layout] = OrderedDict()

    def picture(self, version: Row, page: int, width: int) -> bytes:
        """As WebP."""
        request = {"page": page, "width": width}
        return self._ask(self._drawing, version, request, lambda r: base64.b64decode(r["picture"]))

    def layout(self, version: Row, page: PageText) -> Layout:
        """The latest are kept, as an answer's quotes share pages and a scan must be read again."""
        key = version.id, page.number
        with self._lock:
            if key in self._layouts:
                self._layouts.move_to_end(key)
                return self._layouts[key]
        request = {"page": page.number, "text": page.text, "margins": page.margins}
        layout = self._ask(self._locating, version, request, Layout.load)
        with self._lock:
            self._layouts[key] = layout
            if len(self._layouts) > _KEPT_LAYOUTS:
                self._layouts.popitem(last=False)
        return layout

    def _ask(
        self, turns: Turns, version: Row, request: dict[str, Any], load: Callable[[Any], _Result]
    ) -> _Result:
        try:
            with (
                self._waiting.turn(version.workspace_id),
                turns.turn(version.workspace_id),
                self._storage.as_file(version.object_key) as path,
            ):
                file = {"path": str(path), "media_type": version.content_type}
                return self._pool().ask(request | file, load, lambda _: None)
        except FileNotFoundError:
            raise NotFoundError from None  # It was deleted and purged this instant.
        except ReadError:
            message = f"Page {request['page']} cannot be shown. It is damaged or too complex."
            raise ConflictError(message, code="PAGE_UNREADABLE") from None

    def _pool(self) -> "Parsers":
        from ingestion.parsing import Parsers

        with self._lock:
            if self._parsers is None:
                self._parsers = Parsers(self._memory_bytes, _MOST_SECONDS, _MOST_SECONDS)
            return self._parsers
