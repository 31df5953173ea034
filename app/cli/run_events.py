"""Follows the run that answers a question, across dropped connections."""

import json
from collections.abc import Callable
from contextlib import closing, suppress

import httpx2

from app.cli.client import Client, new_key
from app.cli.errors import CliError, Json, NotConnected, from_json, unexpected
from app.cli.output import note
from app.cli.transport import Backoff


def answer(
    client: Client, conversation: str, question: str, on_text: Callable[[str], None]
) -> Json:
    """Pass each piece of the answer to `on_text` once, and return `response.completed`."""
    key = new_key()
    last: Json | None = None

    def request() -> httpx2.Request:
        headers = {"Accept": "text/event-stream"}
        if last is None:
            # The question may have arrived already; under the same key it is not asked twice.
            headers["Idempotency-Key"] = key
            body = {"content": question}
            return client.request("POST", f"{conversation}/messages", body, headers=headers)
        headers["Last-Event-ID"] = str(last["sequence"])
        params = {"run_id": last["run_id"]}
        return client.request("GET", f"{conversation}/events", params=params, headers=headers)

    backoff = Backoff()
    while True:
        with closing(client.send(request, stream=True)) as response, suppress(httpx2.RequestError):
            if "text/event-stream" not in response.headers.get("Content-Type", ""):
                raise unexpected(response)
            for event in httpx2.EventSource(response, max_event_size=None):
                if (data := _run_event(event)) is None:
                    continue
                last, backoff = data, Backoff()
                match data.get("type", event.event):
                    case "response.delta":
                        on_text(data["text"])
                    case "approval.required":
                        note(f"Waiting for approval {data['approval_id']}. {data['summary']}")
                    case "response.completed":
                        return data
                    case "run.cancelled":
                        raise CliError("CANCELLED", "The answer was cancelled.")
                    case "run.failed":
                        raise from_json(data["error"])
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
    return data if isinstance(data, dict) and {"sequence", "run_id"} <= data.keys() else None
