"""Failures that carry a stable code and a message that is safe to show to a caller."""

from typing import Any, TypedDict


class Notice(TypedDict):
    """A warning, or a failure in the background, as it is stored and shown."""

    code: str
    message: str


class CitewellError(Exception):
    """`code`, `message` and `details` reach callers as they are."""

    code = "INTERNAL"

    def __init__(self, message: str, *, code: str | None = None, **details: Any) -> None:
        super().__init__(message)
        self.message = message
        self.code = code or self.code
        self.details = details

    @property
    def notice(self) -> Notice:
        return {"code": self.code, "message": self.message}


class BadRequestError(CitewellError):
    code = "BAD_REQUEST"


class UnauthenticatedError(CitewellError):
    code = "UNAUTHENTICATED"


class ForbiddenError(CitewellError):
    code = "FORBIDDEN"


class QuotaExceededError(ForbiddenError):
    code = "QUOTA_EXCEEDED"


class NotFoundError(CitewellError):
    """Missing, hidden and foreign resources. It takes no message, so that they cannot differ."""

    code = "NOT_FOUND"

    def __init__(self) -> None:
        super().__init__("The resource does not exist, or you may not see it.")


class ConflictError(CitewellError):
    code = "CONFLICT"


class VersionMismatchError(CitewellError):
    code = "VERSION_MISMATCH"


class VersionRequiredError(CitewellError):
    code = "VERSION_REQUIRED"


class TooLargeError(CitewellError):
    code = "TOO_LARGE"


class InvalidInputError(CitewellError):
    code = "VALIDATION_FAILED"

    @classmethod
    def at(cls, field: str, problem: str) -> "InvalidInputError":
        return cls(f"{field}: {problem}", fields=[{"field": field, "message": problem}])


class RateLimitedError(CitewellError):
    code = "RATE_LIMITED"

    def __init__(self, retry_after: int) -> None:
        super().__init__(f"Too many requests. Try again in {retry_after} s.")
        self.retry_after = retry_after


class UnavailableError(CitewellError):
    """A fault that may pass, so the work is worth trying again."""

    code = "UNAVAILABLE"


class OutageError(UnavailableError):
    """A service is down or throttling us. The work is not to blame, so it can wait much longer."""


class ModelMissingError(UnavailableError):
    """A local model has not been downloaded. The message says how to mend that."""

    code = "MODEL_MISSING"


class ProviderRefusedError(CitewellError):
    """A model provider's answer that trying again will not change."""

    code = "MODEL_PROVIDER_REFUSED"


class StartupError(Exception):
    """The service cannot start. The message tells the operator what to do about it."""
