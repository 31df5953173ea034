"""What a call can raise. Each error has a stable `code`."""

from collections.abc import Mapping
from typing import Any, Self

import httpx2

# Responses stay plain JSON, so fields and enum values from a newer server pass through.
Json = dict[str, Any]


class CitewellError(Exception):
    def __init__(
        self,
        code: str,
        message: str,
        request_id: str | None = None,
        details: Json | None = None,
        status: int | None = None,
    ) -> None:
        # With all of them in `args`, the error can be pickled out of a worker process.
        super().__init__(code, message, request_id, details, status)
        self.code = code
        self.message = message
        self.request_id = request_id
        self.details = details or {}
        self.status = status

    def __str__(self) -> str:
        return f"{self.message} ({self.code})"

    @classmethod
    def from_json(cls, error: Mapping[str, Any], status: int | None = None) -> Self:
        details = error.get("details") or {}
        problems = [f"{item['field']}: {item['message']}" for item in details.get("fields") or []]
        unsaid = [problem for problem in problems if problem not in error["message"]]
        message = "; ".join([error["message"], *unsaid])
        return cls(error["code"], message, error.get("request_id"), details, status)

    def as_json(self) -> Json:
        request = {"request_id": self.request_id} if self.request_id else {}
        return {"code": self.code, "message": self.message, **request}


class NotConnected(CitewellError):
    """There is no server, or it does not accept the token, so no other call can succeed."""


class ApiError(CitewellError):
    """The server answered with an error."""


class Unauthenticated(ApiError, NotConnected):
    """401: the token is wrong, expired or revoked."""


class Forbidden(ApiError):
    """403: the caller may not do this, or a quota is used up."""


class NotFound(ApiError):
    """404: missing, hidden and foreign resources alike."""


class Conflict(ApiError):
    """409: `code` names the state that is in the way."""


class VersionMismatch(ApiError):
    """412: the resource changed since its ETag was read."""


class TooLarge(ApiError):
    """413: `details["limit_bytes"]` gives the limit."""


class ValidationFailed(ApiError):
    """422: `details["fields"]` names each problem."""


class RateLimited(ApiError):
    """429, after the last retry."""


class Unavailable(ApiError):
    """502, 503 or 504, after the last retry."""


class IngestionFailed(CitewellError):
    """The job failed or was cancelled. `details` has `document_id` and `job_id`."""


class RunFailed(CitewellError):
    """The answer failed or was cancelled."""


class WaitTimeout(CitewellError):
    """The wait is over, but the work goes on in the server."""


_BY_STATUS: dict[int, type[ApiError]] = {
    401: Unauthenticated,
    403: Forbidden,
    404: NotFound,
    409: Conflict,
    412: VersionMismatch,
    413: TooLarge,
    422: ValidationFailed,
    429: RateLimited,
    502: Unavailable,
    503: Unavailable,
    504: Unavailable,
}


def from_response(response: httpx2.Response) -> ApiError:
    kind = _BY_STATUS.get(response.status_code, ApiError)
    try:
        return kind.from_json(response.json()["error"], response.status_code)
    except (ValueError, LookupError, TypeError, AttributeError):
        return unexpected(response)


def unexpected(response: httpx2.Response) -> ApiError:
    # A proxy's 404 does not say that a resource is gone, but its 502 does say "later".
    kind = _BY_STATUS.get(response.status_code)
    # Only the host is named, because an upload's address is a credential.
    return (kind if kind in (RateLimited, Unavailable) else ApiError)(
        "UNEXPECTED_RESPONSE",
        f"{response.url.netloc.decode()} gave HTTP {response.status_code}, but not a Citewell "
        "reply. Check CITEWELL_URL and any proxy in between.",
        status=response.status_code,
    )
