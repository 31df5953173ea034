"""Keeps a response's ETag with the resource, which stays a plain dictionary."""

from collections.abc import Mapping
from typing import Any


class Tagged(dict[str, Any]):
    etag: str


def etag(resource: Mapping[str, object]) -> str:
    """What to pass as `if_match`, so that a change fails if someone else's came first."""
    if not isinstance(resource, Tagged):
        raise ValueError(
            "This has no ETag. Items of a list and copies have none: get the resource by its id."
        )
    return resource.etag
