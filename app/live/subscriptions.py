"""One admitted socket's subscriptions, and the watch on its right to be open."""

from collections.abc import AsyncGenerator, Callable
from contextlib import aclosing, suppress
from dataclasses import dataclass, field

import anyio
from anyio.abc import TaskGroup
from fastapi.concurrency import run_in_threadpool

from app.http import guard
from app.http.call import Call
from app.http.errors import error_body
from app.live.caller import Caller
from app.live.channels import Channel, canonical
from app.live.frames import Event, Json, Subscribe
from app.live.presence import Roster, Seat
from app.live.wire import Wire
from infra.errors import CitewellError, ConflictError, UnavailableError

_CHECK_SECONDS = 3


@dataclass
class _Subscription:
    channel: Channel
    roster: Roster | None
    pumps: list[anyio.CancelScope] = field(default_factory=list)


class Subscriptions:
    def __init__(self, wire: Wire, caller: Caller, call: Call, seat: Seat, most: int) -> None:
        self._wire, self._caller, self._call, self._seat = wire, caller, call, seat
        self._most = most
        self._open: dict[str, _Subscription] = {}
        self._renewing = anyio.Lock()

    async def add(self, wanted: Subscribe) -> Json:
        name = canonical(wanted.channel)
        if name in self._open:
            raise ConflictError("This socket has the channel already.", code="ALREADY_SUBSCRIBED")
        if len(self._open) >= self._most:
            message = f"A socket takes {self._most} subscriptions. End one first."
            raise ConflictError(message, code="TOO_MANY_SUBSCRIPTIONS")
        channel = await run_in_threadpool(Channel.admitted, self._caller, name)
        told = await run_in_threadpool(channel.start, wanted.after)
        channel.documents = wanted.documents
        roster = Roster(channel.call, name) if wanted.presence else None
        self._open[name] = _Subscription(channel, roster)
        if roster:
            try:
                await self._renew()
                await run_in_threadpool(roster.update)
            except CitewellError:
                del self._open[name]
                raise
            told["present"] = roster.people
        return {"subscribed": True, **told}

    def start_new(self, tasks: TaskGroup) -> None:
        """Apart from `add`, so that its reply goes out before any event."""
        for one in self._open.values():
            if not one.pumps:
                for follow in [one.channel.follow, *([one.roster.follow] if one.roster else [])]:
                    one.pumps.append(scope := anyio.CancelScope())
                    tasks.start_soon(self._pump, one, follow, scope)

    async def remove(self, name: str, last: Event | None = None) -> None:
        if one := self._open.pop(name, None):
            for pump in one.pumps:
                pump.cancel()
            if last:
                await self._push(name, last)
            with suppress(UnavailableError):
                await self._renew()

    async def keep(self) -> None:
        while True:
            await anyio.sleep(_CHECK_SECONDS)
            with suppress(UnavailableError):
                await self._check()
                await self._renew()

    async def _check(self) -> None:
        try:
            await run_in_threadpool(guard.readmit, self._call)
        except UnavailableError:
            raise
        except CitewellError as error:
            self._wire.refuse(error)

    async def _renew(self) -> None:
        async with self._renewing:
            present = [name for name, one in self._open.items() if one.roster]
            await run_in_threadpool(self._seat.renew, present)

    async def _pump(
        self,
        one: _Subscription,
        follow: Callable[[], AsyncGenerator[Event]],
        scope: anyio.CancelScope,
    ) -> None:
        name = one.channel.name
        try:
            with scope:
                async with aclosing(follow()) as events:
                    async for event in events:
                        await self._push(name, event)
        except CitewellError as error:
            # It may be the whole workspace that is lost.
            with suppress(UnavailableError):
                await self._check()
            if self._open.get(name) is one:
                cause = error_body(error, one.channel.call.request_id)
                await self.remove(name, Event("subscription.ended", {"error": cause}))

    async def _push(self, channel: str, event: Event) -> None:
        await self._wire.send({"type": event.type, "channel": channel, "payload": event.payload})
