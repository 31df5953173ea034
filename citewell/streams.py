"""Reads streamed responses: a conversation's events, across dropped connections, and exports."""

import json
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, suppress
from typing import Any

import httpx2

from citewell.connection import Connection
from citewell.errors import CitewellError, Json, NotConnected, unexpected

_EVENT_STREAM = "text/event-stream"
_LAST_OF_A_RUN = ("response.completed", "run.failed", "run.cancelled")
# A connection that held for this long was sound, even if it had nothing to tell.
_SOUND_SECONDS = 10


def answer_events(
    connection: Connection, conversation: str, message: Mapping[str, object], key: str
) -> Iterator[Any]:
    """Send the message, and yield each event of its run once."""

    def request(last: Json | None) -> httpx2.Request:
        if last:
            return _resumption(connection, conversation, last["run_id"], last["sequence"])
        # The question may have arrived already; under the same key it is not asked twice.
        headers = {"Accept": _EVENT_STREAM, "Idempotency-Key": key}
        return connection.request("POST", f"{conversation}/messages", message, headers=headers)

    return _follow(connection, conversation, request, one_run=True)


def stored_events(
    connection: Connection, conversation: str, run_id: str | None, after: int | None
) -> Iterator[Any]:
    """Yield each event once: to the end of the run or, without one, for ever."""

    def request(last: Json | None) -> httpx2.Request:
        return _resumption(connection, conversation, run_id, last["sequence"] if last else after)

    def had_ended() -> bool:
        workspace = conversation.rpartition("/conversations/")[0]
        return bool(connection.get(f"{workspace}/runs/{run_id}")["finished_at"])

    may_be_past_end = had_ended if run_id and after else None
    return _follow(connection, conversation, request, bool(run_id), may_be_past_end)


def json_lines(connection: Connection, path: str, params: Json) -> Iterator[str]:
    """An export that breaks off raises an error, so it is never taken for a whole one."""
    response = connection.send(lambda: connection.request("GET", path, params=params), stream=True)
    cause = "The connection was lost."
    with closing(response), suppress(httpx2.RequestError, json.JSONDecodeError):
        if not response.headers.get("Content-Type", "").startswith("application/x-ndjson"):
            raise unexpected(response)
        for line in response.iter_lines():
            if error := json.loads(line).get("error"):
                cause = str(CitewellError.from_json(error))
                break
            yield line
        else:
            return
    raise CitewellError("EXPORT_INCOMPLETE", f"The export is incomplete. {cause}")


def _resumption(
    connection: Connection, conversation: str, run_id: str | None, after: int | None
) -> httpx2.Request:
    headers = {"Accept": _EVENT_STREAM, "Last-Event-ID": after}
    params = {"run_id": run_id}
    return connection.request("GET", f"{conversation}/events", params=params, headers=headers)


def _follow(
    connection: Connection,
    conversation: str,
    request: Callable[[Json | None], httpx2.Request],
    one_run: bool,
    had_ended: Callable[[], bool] | None = None,
) -> Iterator[Json]:
    last: Json | None = None
    backoff, was_over = connection.backoff(), False

    def next_request() -> httpx2.Request:
        return request(last)

    while True:
        response = connection.send(next_request, stream=True)
        opened = time.monotonic()
        with closing(response), suppress(httpx2.RequestError):
            if _EVENT_STREAM not in response.headers.get("Content-Type", ""):
                raise unexpected(response)
            for event in httpx2.EventSource(response, max_event_size=None):
                if (data := _run_event(event)) is None:
                    continue
                last, backoff = data, connection.backoff()
                is_last = one_run and data["type"] in _LAST_OF_A_RUN
                yield data
                if is_last:
                    return
            # An empty stream is the end only if the run was over before the stream began.
            if had_ended and last is None:
                if was_over:
                    return
                if was_over := had_ended():
                    continue
        if time.monotonic() - opened > _SOUND_SECONDS:
            backoff = connection.backoff()
        backoff.pause(
            NotConnected(
                "STREAM_LOST",
                f"The connection kept dropping. The answer will be at {conversation}/messages.",
            )
        )


def _run_event(event: httpx2.ServerSentEvent) -> Json | None:
    """None for anything else that a newer server sends."""
    try:
        data = json.loads(event.data)
    except ValueError:
        return None
    if not (isinstance(data, dict) and {"sequence", "run_id"} <= data.keys()):
        return None
    return {"type": event.event, **data}
