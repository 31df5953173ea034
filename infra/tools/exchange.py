"""One guarded request, and what its failure says about whether it arrived."""

import json
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from typing import Any

import httpx2

from infra.egress.transport import GuardedTransport, ResponseTooLargeError
from infra.text import storable
from infra.tools.faults import OutcomeUnknownError, ToolFailedError
from infra.tools.values import excerpt, storable_json

NEVER_SENT = (httpx2.ConnectError, httpx2.ConnectTimeout, httpx2.LocalProtocolError)
UNSENDABLE = "The address, the headers or the input cannot be sent over HTTP."


def reason(error: BaseException) -> str:
    """An error's own text can hold a header or an address."""
    if isinstance(error, httpx2.LocalProtocolError):
        return UNSENDABLE
    if isinstance(error, NEVER_SENT):
        return "The tool could not be reached."
    if isinstance(error, httpx2.TimeoutException | TimeoutError):
        return "The tool did not answer in time."
    if isinstance(error, ResponseTooLargeError):
        return str(error)
    return "The tool's answer was cut short or malformed."


@contextmanager
def sendable() -> Iterator[None]:
    try:
        yield
    except (ValueError, httpx2.InvalidURL):
        raise ToolFailedError(UNSENDABLE) from None


@contextmanager
def send(
    transport: GuardedTransport,
    method: str,
    url: str | httpx2.URL,
    headers: Mapping[str, str],
    body: Any = None,
) -> Iterator[httpx2.Response]:
    """The body is yet to be read. No client is used, as one keeps cookies and logs the query."""
    with sendable():
        request = httpx2.Request(method, url, headers=headers, json=body)
    request.headers.setdefault("User-Agent", "Citewell")
    request.headers.setdefault("Accept", "*/*")
    try:
        with closing(transport.handle_request(request)) as response:
            yield response
    except httpx2.TransportError as error:
        fault = ToolFailedError if isinstance(error, NEVER_SENT) else OutcomeUnknownError
        raise fault(reason(error)) from None


def check_status(response: httpx2.Response, headers: Mapping[str, str]) -> None:
    if response.is_success:
        return
    status = response.status_code
    message = f"The tool answered with status {status}."
    if status in (502, 504):
        raise OutcomeUnknownError(message)
    if response.is_client_error and status not in (401, 403):
        with suppress(httpx2.TransportError):
            message = f"{message} {excerpt(_text(response), headers)}".strip()
    raise ToolFailedError(message)


def json_or_text(response: httpx2.Response) -> Any:
    text = _text(response)
    try:
        return storable_json(json.loads(text))
    except (ValueError, RecursionError):
        return storable(text)


def _text(response: httpx2.Response) -> str:
    data = response.read()
    try:
        text = data.decode(response.charset_encoding or "utf-8", "replace")
    except (LookupError, ValueError):
        text = data.decode("utf-8", "replace")
    return text.removeprefix("\ufeff")
