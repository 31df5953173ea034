"""Requests through a provider's SDK: the connection, the one retry and the fallbacks."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import cache, partial
from http.cookiejar import CookieJar, DefaultCookiePolicy
from typing import Any, TypeVar

import httpx2

from infra.errors import OutageError, UnavailableError
from infra.models.chat import Endpoint, Pieces
from infra.models.chat_fallbacks import Fallback, Json
from infra.models.chat_faults import fault_of, faults, response_of

T = TypeVar("T")
Events = AbstractContextManager[Iterable[Any]]

_USUAL_PAUSE, _LONGEST_PAUSE = 0.4, 2.0


@cache
def _shared_client() -> httpx2.Client:
    return httpx2.Client(
        # Tenants share this client, so it takes no cookies.
        cookies=CookieJar(DefaultCookiePolicy(allowed_domains=[])),
        limits=httpx2.Limits(max_connections=None, max_keepalive_connections=20),
    )


def _pause(response: httpx2.Response | None) -> float:
    asked = response.headers.get("Retry-After", "") if response else ""
    return min(float(asked), _LONGEST_PAUSE) if asked.isdecimal() else _USUAL_PAUSE


class ChatApi(ABC):
    """Bodies and events stay plain JSON: servers stray from the SDKs' types in both directions."""

    sdk_error: type[Exception]

    def __init__(self, endpoint: Endpoint) -> None:
        self._endpoint = endpoint

    @abstractmethod
    def _post(self, path: str, body: Json) -> Events: ...

    @abstractmethod
    def _get_models(self) -> Any: ...

    def _sdk_arguments(self) -> Json:
        endpoint = self._endpoint
        return {
            # Given no key, an SDK would look for the operator's and send it to this server.
            "api_key": endpoint.api_key or "unused",
            "timeout": endpoint.timeout,
            # The SDKs' own retries sleep for as long as the server asks.
            "max_retries": 0,
            # Neither follows a redirect, which would take the payload to a server with no ceiling.
            "http_client": _shared_client()
            if endpoint.transport is None
            else httpx2.Client(transport=endpoint.transport, trust_env=False),
        }

    def models(self) -> list[str]:
        with faults(self.sdk_error):
            listed = self._send(lambda _: self._get_models(), {}, [])["data"] or ()
            return sorted({str(model["id"]) for model in listed})

    def stream(
        self,
        path: str,
        body: Json,
        fallbacks: Sequence[Fallback],
        read: Callable[[Iterable[Json]], Pieces],
    ) -> Pieces:
        post = partial(self._post, path)
        with faults(self.sdk_error), self._send(post, body, list(fallbacks)) as events:
            yield from read(events)

    def _send(self, send: Callable[[Json], T], body: Json, unused: list[Fallback]) -> T:
        retried = False
        while True:
            try:
                return send(body)
            except self.sdk_error as error:
                response, fault = response_of(error), fault_of(error)
                if response and response.status_code in (400, 422):
                    said = getattr(error, "body", None)
                    fallback = next((one for one in unused if one.answers(said, body)), None)
                    if fallback is None:
                        raise
                    unused.remove(fallback)
                    body = fallback.apply(body)
                # With no response, only a failed connection is retried: a timeout has had its time.
                elif not retried and isinstance(
                    fault, UnavailableError if response else OutageError
                ):
                    retried = True
                    time.sleep(_pause(response))
                else:
                    raise
