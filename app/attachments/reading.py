"""What the attachments that were sent in a conversation add to an answer's material."""

import threading
import time
from dataclasses import replace
from functools import cache, partial
from uuid import UUID

from app.attachments import images, store
from app.conversations.material import Picture
from app.services import Services
from infra.errors import Notice
from infra.models.chat import Image
from infra.schema import Row
from infra.statements import Statement
from ingestion.jobs.lease import Lease
from policy.scope import MemberTx, Scope
from policy.sensitivity import Sensitivity
from retrieval import documents as corpus
from retrieval import passages
from retrieval.query import Filters, Passage, RetrievalQuery, RetrievalResult

_PATIENCE_SECONDS = 120
_MOST_IMAGES = 8
_OPENING_PASSAGES = 120
# A large image takes 200 MB to decode.
_DECODING = threading.Semaphore(2)
_SENT = Statement("""
    SELECT attachment_ids FROM messages m
    WHERE workspace_id = :workspace AND conversation_id = :conversation AND attachment_ids <> '{}'
        AND NOT (SELECT superseded FROM runs WHERE workspace_id = :workspace AND id = m.run_id)
    ORDER BY created_at DESC
""")


class Attached:
    def __init__(
        self, services: Services, scope: Scope, lease: Lease, conversation_id: UUID
    ) -> None:
        self._services = services
        self._scope = scope
        self._lease = lease
        self._conversation_id = conversation_id
        self._sent: list[Row] = []
        self.passages: list[Passage] = []
        """Their openings, since a search finds nothing for "summarise this"."""
        self.warnings: list[Notice] = []

    def load(self, tx: MemberTx) -> None:
        said = tx.rows(_SENT, conversation=self._conversation_id)
        newest_first = dict.fromkeys(id_ for row in said for id_ in row.attachment_ids)
        held = tx.execute(store.visible(tx, self._conversation_id)) if said else ()
        by_id = {row.id: row for row in held}
        self._sent = [by_id[id_] for id_ in newest_first if id_ in by_id]

    def search(self, query: RetrievalQuery) -> list[RetrievalResult]:
        """It waits for those that are still being read."""
        self._await_ingestion()
        ready = [row for row in self._sent if row.current_version_id]
        if not ready:
            return []
        with self._scope.transaction() as tx:
            for row in ready:
                self.passages += passages.opening(
                    tx, row.current_version_id, _OPENING_PASSAGES // len(ready)
                )
        only = Filters(document_ids=[row.id for row in ready], attached=True)
        return [self._services.retrieval.query(self._scope, replace(query, filters=only))]

    def pictures(self) -> list[Picture]:
        return [
            Picture(
                row.id,
                row.latest_version_id,
                Sensitivity(row.sensitivity),
                cache(partial(self._image, row)),
            )
            for row in self._sent
            if row.kind == "IMAGE"
        ][:_MOST_IMAGES]

    def _await_ingestion(self) -> None:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while any(row.status == "INGESTING" for row in self._sent) and time.monotonic() < deadline:
            time.sleep(0.2)
            with self._scope.transaction() as tx:
                self._lease.require(tx)  # A cancelled run stops waiting.
                self.load(tx)
        for row in self._sent:
            if row.status != "READY":
                self._warn(row, row.error["message"] if row.error else "It is still being read.")

    def _image(self, row: Row) -> Image | None:
        with self._scope.transaction() as tx:
            version = corpus.access_version(tx, row.id, None)
        with _DECODING, self._services.storage.get(version.object_key) as file:
            image = images.prepared(file.read())
        if image is None:
            self._warn(row, "The image is damaged.")
        return image

    def _warn(self, row: Row, cause: str) -> None:
        # By id, since a warning outlives the attachment and its name must not.
        message = f"The attachment {row.id} was not used. {cause}"
        self.warnings.append({"code": "ATTACHMENT_NOT_READ", "message": message})
