"""What can be subscribed to. Each channel is admitted as an operation of the contract is."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing, suppress
from dataclasses import dataclass
from uuid import UUID

from fastapi.concurrency import run_in_threadpool

from app.conversations import stream
from app.http import guard
from app.http.call import Call
from app.live import changes
from app.live.caller import Caller
from app.live.frames import Event, Json
from infra.errors import InvalidInputError, UnavailableError
from infra.notifications import Listener
from infra.schema import Row
from infra.statements import Statement

_GUARDS = {"conversation": "streamEvents", "project": "getProject", "workspace": "getWorkspace"}
# Bounds how long an idle subscription outlives its right. The socket itself watches membership.
_POLL_SECONDS = {"project": 3, "workspace": 30}
# Every change in a workspace wakes all its subscribers, so a burst is read a piece at a time.
_REST_SECONDS = 0.2
_RUN_LOG = Statement("""
    SELECT last_sequence, (
        SELECT count(*) FROM run_events
        WHERE workspace_id = :workspace AND conversation_id = :id
            AND sequence > CAST(:after AS bigint)
    ) AS kept
    FROM conversations WHERE workspace_id = :workspace AND id = :id
""")


def canonical(name: str) -> str:
    kind, _, id_ = name.partition(":")
    with suppress(ValueError):
        if kind in ("conversation", "project"):
            return f"{kind}:{UUID(id_)}"
    if name != "workspace":
        problem = "must be `workspace`, `project:{id}` or `conversation:{id}`"
        raise InvalidInputError.at("channel", problem)
    return name


@dataclass
class Channel:
    name: str
    call: Call
    after: int = 0
    documents: bool = True

    @classmethod
    def admitted(cls, caller: Caller, name: str) -> "Channel":
        kind, _, id_ = name.partition(":")
        return cls(name, caller.admit(_GUARDS[kind], **({f"{kind}_id": id_} if id_ else {})))

    def start(self, after: int | None) -> Json:
        """Go to `after`, or else to this moment, and say where that is."""
        told: Json = {}
        with self.call.transaction() as tx:
            if conversation_id := self.call.ids.get("conversation_id"):
                newest, kept = tx.first(_RUN_LOG, id=conversation_id, after=after) or (0, 0)
                told["trimmed"] = after is not None and kept < newest - after
            elif after is None:
                newest = changes.mark(tx)
            else:
                changes.require_kept(tx, after)
                newest = changes.horizon(tx)
            self.after = newest if after is None else after
            if self.after > newest:
                raise InvalidInputError.at(
                    "after", "is a sequence that the channel has not reached"
                )
        return {"channel": self.name, "sequence": self.after, **told}

    def follow(self) -> AsyncGenerator[Event]:
        """Raises when the caller loses the right."""
        conversation_id = self.call.ids.get("conversation_id")
        return self._runs(conversation_id) if conversation_id else self._changes()

    async def _runs(self, conversation_id: UUID) -> AsyncGenerator[Event]:
        async with aclosing(stream.follow(self.call, conversation_id, None, self.after)) as events:
            async for data in events:
                yield Event(data["type"], data)

    async def _changes(self) -> AsyncGenerator[Event]:
        listener: Listener = self.call.request.app.state.listener
        seconds = _POLL_SECONDS[self.name.partition(":")[0]]
        topic = changes.topic(self.call.scope.workspace_id, documents=self.documents)
        async with aclosing(listener.wakings(topic, seconds)) as wakings:
            async for _ in wakings:
                more = True
                while more:
                    try:
                        rows = await run_in_threadpool(self._read)
                    except UnavailableError:
                        await asyncio.sleep(1)
                        continue
                    for row in rows:
                        self.after = row.sequence
                        payload = changes.payload_on(self.call.ids.get("project_id"), row)
                        if payload and (self.documents or "document_id" not in payload):
                            yield Event(row.type, payload)
                    more = len(rows) == changes.PER_READ
                await asyncio.sleep(_REST_SECONDS)

    def _read(self) -> list[Row]:
        with guard.readmit(self.call).transaction() as tx:
            return changes.read(tx, self.after)
