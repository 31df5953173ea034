"""One attempt at a delivery. Nothing that the endpoint says is kept but its status."""

import json
import time
from dataclasses import dataclass
from datetime import UTC

import httpx2

from app.webhooks.signing import signed_headers
from infra.egress.rules import EgressRefusedError
from infra.egress.transport import GuardedTransport
from infra.errors import CitewellError, OutageError
from infra.schema import Row

_MAX_REDIRECTS = 3
# After any other redirect the request would be a GET, and the event would be lost.
_REPEATING_REDIRECTS = (307, 308)


class GoneError(CitewellError):
    code = "WEBHOOK_GONE"

    def __init__(self) -> None:
        super().__init__("The endpoint answered 410 Gone, so the webhook is disabled.")


@dataclass(frozen=True)
class Outcome:
    http_status: int | None
    error: CitewellError | None = None
    """An `OutageError` is worth another attempt."""


def send(transport: GuardedTransport, url: str, secret: str, delivery: Row) -> Outcome:
    event = {
        "type": delivery.event_type,
        "timestamp": delivery.created_at.astimezone(UTC).isoformat(),
        "data": delivery.data,
    }
    body = json.dumps(event, separators=(",", ":")).encode()
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Citewell",
        **signed_headers(secret, delivery.id, int(time.time()), body),
    }
    try:
        status = _post(transport, url, headers, body)
    except EgressRefusedError as error:
        return Outcome(None, error)
    except httpx2.TimeoutException:
        message = f"The endpoint did not answer within {transport.deadline_seconds:g} s."
        return Outcome(None, OutageError(message, code="WEBHOOK_TIMEOUT"))
    except (httpx2.HTTPError, httpx2.InvalidURL, UnicodeError):
        message = "The endpoint's name, connection, certificate or HTTP was at fault."
        return Outcome(None, OutageError(message, code="WEBHOOK_UNREACHABLE"))
    if httpx2.codes.is_success(status):
        return Outcome(status)
    if status == httpx2.codes.GONE:
        return Outcome(status, GoneError())
    return Outcome(status, OutageError(f"The endpoint answered {status}.", code="WEBHOOK_REJECTED"))


def _post(transport: GuardedTransport, url: str, headers: dict[str, str], body: bytes) -> int:
    with transport.client() as client:
        request = client.build_request("POST", url, headers=headers, content=body)
        for _ in range(1 + _MAX_REDIRECTS):
            response = client.send(request, stream=True)
            response.close()
            if response.status_code not in _REPEATING_REDIRECTS or not response.next_request:
                break
            request = response.next_request
        return response.status_code
