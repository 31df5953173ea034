"""Failures: the caller gets a safe message, and the log gets the precise cause."""

import structlog

from infra.errors import OutageError, UnauthenticatedError

UNAVAILABLE = "IDENTITY_PROVIDER_UNAVAILABLE"


def refusal(message: str, cause: str, **seen: object) -> UnauthenticatedError:
    """`seen` must hold no token, code or secret."""
    log("oidc.refused", cause, **seen)
    return UnauthenticatedError(message)


def outage(cause: str, **seen: object) -> OutageError:
    log("oidc.unavailable", cause, **seen)
    return unavailable()


def unavailable() -> OutageError:
    return OutageError(
        "The identity provider could not be reached, or its reply could not be used. "
        "The service's log has the cause.",
        code=UNAVAILABLE,
    )


def log(event: str, cause: str, **seen: object) -> None:
    # Anyone can send a token, so what it says is escaped and cut short.
    shown = {name: _escaped(value)[:300] for name, value in seen.items()}
    structlog.get_logger().warning(event, cause=cause, **shown)


def _escaped(value: object) -> str:
    return ascii(value)[1:-1] if isinstance(value, str) else ascii(value)
