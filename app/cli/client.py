"""Calls to the HTTP API, retried under one idempotency key when they fail for a passing reason."""

import json
from collections.abc import Callable, Iterator
from uuid import uuid4

import httpx2

from app.cli.endpoint import Endpoint
from app.cli.errors import CliError, Json, NotConnected, from_response, unexpected
from app.cli.transport import Backoff, Transport

_PASSING_STATUSES = (429, 502, 503, 504)


class Client:
    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint
        self._transport = Transport(endpoint)
        self._has_reached_server = False

    def close(self) -> None:
        self._transport.close()

    def get(self, path: str, params: Json | None = None) -> Json:
        return _document(self.send(lambda: self.request("GET", path, params=params)))

    def items(self, path: str, **filters: str) -> Iterator[Json]:
        for page in self.pages(path, **filters):
            yield from page["items"]

    def pages(self, path: str, **filters: str) -> Iterator[Json]:
        params: Json = {"limit": 200, **filters}
        while True:
            page = self.get(path, params)
            yield page
            if not page["next_cursor"]:
                return
            params["cursor"] = page["next_cursor"]

    def post(
        self, path: str, body: Json | None = None, *, key: str | None = None, slow: bool = False
    ) -> Json:
        """A `slow` request may take as long as it needs to answer."""
        headers = {"Idempotency-Key": key or new_key()}
        response = self.send(lambda: self.request("POST", path, body, headers=headers), slow=slow)
        return _document(response)

    def patch(self, path: str, body: Json) -> Json:
        headers = {"Idempotency-Key": new_key(), "If-Match": "*"}
        return _document(self.send(lambda: self.request("PATCH", path, body, headers=headers)))

    def delete(self, path: str) -> None:
        headers = {"Idempotency-Key": new_key()}
        self.send(lambda: self.request("DELETE", path, headers=headers))

    def request(
        self,
        method: str,
        path: str,
        body: Json | None = None,
        *,
        params: Json | None = None,
        headers: dict[str, str] | None = None,
    ) -> httpx2.Request:
        """A request to the API, with the token. Fields that are None are left out."""
        headers = {"Authorization": f"Bearer {self._endpoint.token}", **(headers or {})}
        content = None
        if body is not None:
            headers["Content-Type"] = "application/json"
            content = json.dumps({name: value for name, value in body.items() if value is not None})
        url = self._endpoint.url + path
        return httpx2.Request(method, url, params=params, headers=headers, content=content)

    def send(
        self, build: Callable[[], httpx2.Request], *, stream: bool = False, slow: bool = False
    ) -> httpx2.Response:
        """Return a successful response. `build` is called for each attempt."""
        patient = Backoff()
        # A server that has never answered is more likely absent than restarting.
        connecting = patient if self._has_reached_server else Backoff(retries=2)
        while True:
            request = build()
            try:
                response = self._transport.send(request, stream=stream, slow=slow)
                self._has_reached_server = True
                if response.is_success:
                    return response
                response.read()
            except httpx2.RequestError as error:
                connecting.pause(self._unreachable(request, error))
                continue
            if response.status_code not in _PASSING_STATUSES:
                raise self._refusal(response)
            patient.pause(from_response(response), response.headers.get("Retry-After", ""))

    def _unreachable(self, request: httpx2.Request, error: httpx2.RequestError) -> CliError:
        fix = "" if self._endpoint.is_local else ", and that CITEWELL_URL is its address"
        return NotConnected(
            "UNREACHABLE",
            f"Cannot reach {request.url.netloc.decode()}: {str(error).rstrip('.') or 'no reply'}. "
            f"Check that `citewell serve` is running{fix}.",
        )

    def _refusal(self, response: httpx2.Response) -> CliError:
        if response.status_code != 401 or "Authorization" not in response.request.headers:
            return from_response(response)
        return NotConnected(
            "UNAUTHENTICATED",
            f"{self._endpoint.url} refused the token from {self._endpoint.token_source}: it is "
            "wrong, expired or revoked. Set CITEWELL_TOKEN to a valid API key or to the "
            "administrator's token.",
        )


def new_key() -> str:
    return str(uuid4())


def _document(response: httpx2.Response) -> Json:
    try:
        document = response.json()
    except ValueError:
        document = None
    if not isinstance(document, dict):
        raise unexpected(response)
    return document
