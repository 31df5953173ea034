"""Reads `s3://bucket/prefix?public_endpoint=https://host`."""

import re
from dataclasses import dataclass
from typing import Self
from urllib.parse import parse_qsl, urlsplit

from infra.errors import StartupError

_FORM = re.compile(r"s3://([A-Za-z0-9][\w.-]{1,254})((?:/[^/?#\s]+)*)/?(?:\?([^#\s]*))?", re.ASCII)


@dataclass(frozen=True)
class S3Address:
    bucket: str
    prefix: str
    """Empty, or ending in a slash."""
    public_endpoint: str | None
    """Where clients reach the store, if not where the service does."""

    @classmethod
    def parse(cls, url: str) -> Self:
        # No message quotes the URL, which may hold a password by mistake.
        if not (match := _FORM.fullmatch(url)) or {".", ".."} & set(match[2].split("/")):
            raise StartupError(
                "The storage URL must look like s3://bucket or s3://bucket/prefix. Credentials "
                "go in AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and a host in AWS_ENDPOINT_URL."
            )
        options = dict(parse_qsl(match[3] or "", keep_blank_values=True))
        public = options.pop("public_endpoint", None)
        if options or not (public is None or _is_endpoint(public)):
            raise StartupError(
                "The storage URL takes one option, such as ?public_endpoint=https://s3.example.com."
            )
        return cls(match[1], f"{match[2]}/".lstrip("/"), public)


def _is_endpoint(url: str) -> bool:
    try:
        parts = urlsplit(url)
    except ValueError:
        return False
    return parts.scheme in ("http", "https") and bool(parts.hostname) and "@" not in parts.netloc
