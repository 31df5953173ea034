"""Calls to the HTTP API, retried under one idempotency key when they fail for a passing reason."""

import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any
from uuid import uuid4

import httpx2

from citewell.endpoint import ARGUMENT, Endpoint
from citewell.errors import (
    CitewellError,
    Json,
    NotConnected,
    Unauthenticated,
    from_response,
    unexpected,
)
from citewell.etags import Tagged
from citewell.transport import Transport
from citewell.waiting import Backoff, OnRetry

_PASSING_STATUSES = (429, 502, 503, 504)
_LARGEST_PAGE = 200


class Connection:
    """Takes paths and plain JSON, so it also reaches routes that are newer than this client."""

    def __init__(
        self, endpoint: Endpoint, timeout: float | None, retries: int, on_retry: OnRetry | None
    ) -> None:
        self._endpoint = endpoint
        self._transport = Transport(endpoint, timeout)
        self._retries = retries
        self._on_retry = on_retry
        self._has_reached_server = False

    def close(self) -> None:
        self._transport.close()

    def get(self, path: str, params: Json | None = None) -> Json:
        return document(self.send(lambda: self.request("GET", path, params=params)))

    def items(self, path: str, /, **filters: object) -> Iterator[Any]:
        for page in self.pages(path, **filters):
            yield from page["items"]

    def pages(self, path: str, /, **filters: object) -> Iterator[Json]:
        params: Json = {"limit": _LARGEST_PAGE, **filters}
        while True:
            page = self.get(path, params)
            yield page
            if not page["next_cursor"]:
                return
            params["cursor"] = page["next_cursor"]

    def post(
        self, path: str, body: Json | None = None, *, key: str | None = None, slow: bool = False
    ) -> Json:
        """Fields that are None are left out. A `slow` request may take as long as it needs."""
        headers = {"Idempotency-Key": key or new_key()}
        given = body and {name: value for name, value in body.items() if value is not None}
        response = self.send(lambda: self.request("POST", path, given, headers=headers), slow=slow)
        return document(response)

    def patch(self, path: str, body: Json, if_match: str = "*") -> Json:
        headers = {"Idempotency-Key": new_key(), "If-Match": if_match}
        return document(self.send(lambda: self.request("PATCH", path, body, headers=headers)))

    def delete(self, path: str) -> None:
        headers = {"Idempotency-Key": new_key()}
        self.send(lambda: self.request("DELETE", path, headers=headers))

    def request(
        self,
        method: str,
        path: str,
        body: Mapping[str, object] | None = None,
        *,
        params: Mapping[str, Any] | None = None,
        headers: Mapping[str, object] | None = None,
        public: bool = False,
        **payload: Any,
    ) -> httpx2.Request:
        """It has the token unless it is `public`. Parameters and headers of None are left out."""
        # Anything else would be joined to the host's name, and take the token elsewhere.
        if not path.startswith("/"):
            raise ValueError("A path must start with a slash.")
        sent = {name: _header(name, value) for name, value in _given(headers).items()}
        if self._endpoint.token and not public:
            sent["Authorization"] = f"Bearer {self._endpoint.token}"
        if body is not None:
            sent["Content-Type"] = "application/json"
            payload["content"] = json.dumps(body)
        url = self._endpoint.url + path
        return httpx2.Request(method, url, params=_given(params) or None, headers=sent, **payload)

    def send(
        self, build: Callable[[], httpx2.Request], *, stream: bool = False, slow: bool = False
    ) -> httpx2.Response:
        """Return a successful response. `build` is called for each attempt."""
        patient = self.backoff()
        # A server that has never answered is more likely absent than restarting.
        impatient = Backoff(min(self._retries, 2), self._on_retry)
        while True:
            request = build()
            try:
                response = self._transport.send(request, stream=stream, slow=slow)
                self._has_reached_server = True
                if response.is_success or _is_sign_in_step(response):
                    return response
                response.read()
            except httpx2.RequestError as error:
                backoff = patient if self._has_reached_server else impatient
                backoff.pause(self._unreachable(request, error))
                continue
            if response.status_code not in _PASSING_STATUSES:
                raise self._refusal(response)
            patient.pause(from_response(response), response.headers.get("Retry-After", ""))

    def backoff(self) -> Backoff:
        return Backoff(self._retries, self._on_retry)

    def _unreachable(self, request: httpx2.Request, error: httpx2.RequestError) -> NotConnected:
        fix = "" if self._endpoint.is_local else ", and that CITEWELL_URL is its address"
        return NotConnected(
            "UNREACHABLE",
            f"Cannot reach {request.url.netloc.decode()}: {str(error).rstrip('.') or 'no reply'}. "
            f"Check that `citewell serve` is running{fix}.",
        )

    def _refusal(self, response: httpx2.Response) -> CitewellError:
        refusal = from_response(response)
        if response.status_code != 401 or "Authorization" not in response.request.headers:
            return refusal
        source = self._endpoint.token_source
        fix = "Pass" if source == ARGUMENT else "Set CITEWELL_TOKEN to"
        return Unauthenticated(
            "UNAUTHENTICATED",
            f"{self._endpoint.url} refused the token from {source}: it is wrong, expired or "
            f"revoked. {fix} a valid API key or the administrator's token.",
            refusal.request_id,
            status=401,
        )


def new_key() -> str:
    return str(uuid4())


def document(response: httpx2.Response) -> Json:
    try:
        parsed = response.json()
    except ValueError:
        parsed = None
    if not isinstance(parsed, dict):
        raise unexpected(response)
    if "ETag" not in response.headers:
        return parsed
    tagged = Tagged(parsed)
    tagged.etag = response.headers["ETag"]
    return tagged


def _is_sign_in_step(response: httpx2.Response) -> bool:
    """Only those redirect. Any other redirect is a proxy's, and the request was not carried out."""
    return response.status_code == 303 and "/v1/auth/oidc/" in response.url.path


def _given(values: Mapping[str, Any] | None) -> Json:
    return {name: value for name, value in (values or {}).items() if value is not None}


def _header(name: str, value: object) -> str:
    text = str(value)
    if not (text.isascii() and text.isprintable() and text == text.strip()):
        raise ValueError(f"{name} must be printable ASCII, with no space at either end.")
    return text
