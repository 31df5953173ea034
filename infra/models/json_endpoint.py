"""A provider's endpoint that takes JSON and gives JSON, with its faults turned into our errors.

The provider's own words are never passed on: they can echo keys and content.
"""

import json
import time
from typing import Any

import httpx2

from infra.errors import CitewellError, OutageError, ProviderRefusedError, UnavailableError

UNAVAILABLE = "MODEL_PROVIDER_UNAVAILABLE"


def status_fault(provider: str, status: int) -> CitewellError:
    if status >= 500 or status in (408, 409, 429):
        fault = OutageError if status in (429, 503, 529) else UnavailableError
        return fault(f"The {provider} provider answered with HTTP {status}.", code=UNAVAILABLE)
    return ProviderRefusedError(
        f"The {provider} provider refused the request with HTTP {status}. "
        "Check its address, model name and key."
    )


def timed_out(provider: str) -> CitewellError:
    return UnavailableError(f"The {provider} provider did not answer in time.", code=UNAVAILABLE)


def unreachable(provider: str) -> CitewellError:
    return OutageError(f"The connection to the {provider} provider failed.", code=UNAVAILABLE)


def unreadable(provider: str) -> CitewellError:
    message = f"The {provider} provider sent an error or a reply that could not be read."
    return UnavailableError(message, code=UNAVAILABLE)


class JsonEndpoint:
    """It follows no redirect, which would carry the payload to a server with no ceiling."""

    def __init__(self, provider: str, url: str, api_key: str | None) -> None:
        self._provider = provider
        self._url = httpx2.URL(url)
        headers = {"Authorization": f"Bearer {api_key}"} if api_key else {}
        self._client = httpx2.Client(headers=headers)

    def post(self, body: dict[str, Any], timeout: float) -> Any:
        deadline, reply = time.monotonic() + timeout, bytearray()
        try:
            with self._client.stream("POST", self._url, json=body, timeout=timeout) as response:
                if not response.is_success:
                    raise status_fault(self._provider, response.status_code)
                # The client's timeout is for each read, which a trickle of bytes never meets.
                for piece in response.iter_bytes():
                    reply += piece
                    if time.monotonic() > deadline:
                        raise timed_out(self._provider)
            return json.loads(reply)
        except httpx2.TimeoutException as error:
            raise timed_out(self._provider) from error
        except httpx2.HTTPError as error:
            raise unreachable(self._provider) from error
        except ValueError as error:
            raise unreadable(self._provider) from error
