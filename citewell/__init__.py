"""The Python client of Citewell. It imports nothing of the server. Its types are in `.types`."""

from citewell.client import Client, WorkspaceClient
from citewell.errors import (
    ApiError,
    CitewellError,
    Conflict,
    Forbidden,
    IngestionFailed,
    NotConnected,
    NotFound,
    RateLimited,
    RunFailed,
    TooLarge,
    Unauthenticated,
    Unavailable,
    ValidationFailed,
    VersionMismatch,
    WaitTimeout,
)
from citewell.etags import etag

__all__ = [
    "ApiError",
    "CitewellError",
    "Client",
    "Conflict",
    "Forbidden",
    "IngestionFailed",
    "NotConnected",
    "NotFound",
    "RateLimited",
    "RunFailed",
    "TooLarge",
    "Unauthenticated",
    "Unavailable",
    "ValidationFailed",
    "VersionMismatch",
    "WaitTimeout",
    "WorkspaceClient",
    "etag",
]
