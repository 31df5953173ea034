"""Requests to the provider, limited in time and size. Redirects are not followed."""

import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Any

import httpx2

from infra.oidc.faults import outage

MAX_REPLY_BYTES = 2**20


class BoundedClient(httpx2.Client):
    """Its read timeout also bounds the whole body, however slowly that arrives."""

    def send(self, request: httpx2.Request, **options: Any) -> httpx2.Response:
        url = str(request.url)
        deadline = time.monotonic() + (self.timeout.read or 0)
        body = bytearray()
        with closing(super().send(request, **{**options, "stream": True})) as reply:
            if reply.status_code >= 500 or reply.status_code in (408, 429):
                raise outage("the provider answered with an error", url=url, http=reply.status_code)
            for chunk in reply.iter_bytes():
                body += chunk
                if len(body) > MAX_REPLY_BYTES:
                    raise outage("the reply is too large", url=url)
                if time.monotonic() > deadline:
                    raise outage("the reply is too slow", url=url)
        return httpx2.Response(reply.status_code, content=bytes(body), request=request)


@contextmanager
def reaching(url: str) -> Iterator[None]:
    try:
        yield
    except httpx2.HTTPStatusError as error:
        status = error.response.status_code
        raise outage("the provider answered with an error", url=url, http=status) from None
    except httpx2.LocalProtocolError:
        # Its text quotes the header at fault, which can hold a token.
        raise outage("the request could not be written", url=url) from None
    except (httpx2.HTTPError, httpx2.InvalidURL, OSError) as error:
        raise outage("the request failed", url=url, error=error) from None
    except (ValueError, TypeError, RecursionError):
        raise outage("the reply is not the JSON object expected", url=url) from None


def get_json(url: str, timeout: float, headers: Mapping[str, str] | None = None) -> dict[str, Any]:
    with reaching(url), BoundedClient(timeout=timeout) as client:
        reply = client.get(url, headers={"Accept": "application/json", **(headers or {})})
        document = reply.raise_for_status().json()
        if not isinstance(document, dict):
            raise TypeError
        return document
