"""A chat provider's faults as our errors. Its words are matched, and never passed on."""

import json
import re
import ssl
from collections.abc import Iterator
from contextlib import contextmanager

import httpx2

from infra.errors import CitewellError, OutageError, ProviderRefusedError, UnavailableError
from infra.models.json_endpoint import UNAVAILABLE, status_fault, timed_out, unreachable, unreadable

_OVERFLOW = re.compile(
    r"context_length_exceeded|exceed_context_size|(prompt|input) is too long"
    r"|maximum (context|prompt|model) length|exceed[\w ]{0,30} context (window|size|length|limit)"
)
_FILTER = re.compile(r"content_filter\b|content_policy_violation|content filtering policy")
_BUSY = re.compile(r"overloaded|rate_limit")
# The SDKs do not validate replies, so one of the wrong shape fails where it is read.
_MISSHAPEN = (ValueError, TypeError, AttributeError, LookupError, OverflowError, RecursionError)


def filtered() -> CitewellError:
    message = "The chat model declined, or the provider's content filter stopped the answer."
    return ProviderRefusedError(message, code="CONTENT_FILTERED")


def broke_off() -> CitewellError:
    return UnavailableError("The chat provider's answer broke off.", code=UNAVAILABLE)


def words_of(body: object) -> str:
    return json.dumps(body, default=str)[:4000].lower()


def reported(body: object, status: int = 200) -> CitewellError:
    """The fault that an error body stands for. Inside a stream, the status is 200."""
    words = words_of(body)
    if status != 429 and (status == 413 or _OVERFLOW.search(words)):
        message = "The request does not fit the chat model's context window."
        return ProviderRefusedError(message, code="CONTEXT_TOO_LARGE")
    if status in (200, 400) and _FILTER.search(words):
        return filtered()
    if status != 200:
        return status_fault("chat", status)
    if _BUSY.search(words):
        return OutageError("The chat provider is overloaded.", code=UNAVAILABLE)
    return unreadable("chat")


def response_of(error: BaseException) -> httpx2.Response | None:
    return getattr(error, "response", None)


def fault_of(error: BaseException) -> CitewellError:
    """Both SDKs chain what the transport raised, and give their errors the same attributes."""
    for cause in (error, error.__cause__):
        if isinstance(cause, CitewellError):
            return cause
        if isinstance(cause, httpx2.TimeoutException):
            return timed_out("chat")
        if isinstance(cause, httpx2.RequestError | httpx2.InvalidURL | ssl.SSLError):
            return unreachable("chat")
    response = response_of(error)
    return reported(getattr(error, "body", None), response.status_code if response else 200)


@contextmanager
def faults(sdk_error: type[Exception]) -> Iterator[None]:
    try:
        yield
    except (sdk_error, httpx2.HTTPError, httpx2.InvalidURL, ssl.SSLError, *_MISSHAPEN) as error:
        # A chained cause would put the provider's words into a logged traceback.
        raise fault_of(error) from None
