"""Failures that are reported as a message and an exit status."""

from typing import Any

import httpx2

# Responses stay plain JSON: the generated models would refuse enum values from a newer server.
Json = dict[str, Any]


class CliError(Exception):
    exit_status = 1

    def __init__(self, code: str, message: str, request_id: str | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.message = message
        self.request_id = request_id

    def __str__(self) -> str:
        return f"{self.message} ({self.code})"

    def as_json(self) -> Json:
        request = {"request_id": self.request_id} if self.request_id else {}
        return {"code": self.code, "message": self.message, **request}


class NotConnected(CliError):
    """There is no server, or it does not accept the token, so no other call can succeed."""

    exit_status = 3


def from_json(error: Json) -> CliError:
    fields = (error.get("details") or {}).get("fields") or []
    problems = [f"{item['field']}: {item['message']}" for item in fields]
    unsaid = [problem for problem in problems if problem not in error["message"]]
    return CliError(error["code"], "; ".join([error["message"], *unsaid]), error.get("request_id"))


def from_response(response: httpx2.Response) -> CliError:
    try:
        return from_json(response.json()["error"])
    except (ValueError, LookupError, TypeError, AttributeError):
        return unexpected(response)


def unexpected(response: httpx2.Response) -> CliError:
    # Only the host is named, because an upload's address is a credential.
    return CliError(
        "UNEXPECTED_RESPONSE",
        f"{response.url.netloc.decode()} gave HTTP {response.status_code}, but not a Citewell "
        "reply. Check CITEWELL_URL and any proxy in between.",
    )
