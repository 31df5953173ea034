"""Lists and downloads the objects under an S3 prefix, with the standard AWS settings."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import IO, TYPE_CHECKING

import boto3
from botocore import exceptions
from botocore.config import Config

from app.cli.errors import CliError
from app.cli.files.entry import Entry, empty
from app.cli.files.finding import is_hidden
from app.cli.session import note_retry
from citewell.waiting import Backoff

if TYPE_CHECKING:
    from types_boto3_s3 import S3Client

_CONFIG = Config(connect_timeout=10, retries={"mode": "standard"})
_ERRORS = (exceptions.BotoCoreError, exceptions.ClientError)
# Once the body has begun, boto3 no longer retries.
_BROKEN_BODY = (
    exceptions.ResponseStreamingError,
    exceptions.IncompleteReadError,
    exceptions.ReadTimeoutError,
)


def list_objects(url: str) -> dict[str, Entry]:
    """By their keys after the prefix, which is a folder: `docs` does not cover `docs-old/`."""
    bucket, _, prefix = url.removeprefix("s3://").partition("/")
    prefix = prefix.rstrip("/") + "/" if prefix.strip("/") else ""
    files = {}
    try:
        s3 = boto3.client("s3", config=_CONFIG)
        for page in s3.get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix):
            for item in page.get("Contents", []):
                key, etag = item["Key"], item["ETag"]
                path = key.removeprefix(prefix)
                if key.endswith("/") or any(map(is_hidden, path.split("/"))):
                    continue
                address, fetch = f"s3://{bucket}/{key}", partial(_download, s3, bucket, key, etag)
                files[path] = Entry(address, address, size=item["Size"], open=fetch, etag=etag)
                if not item["Size"]:
                    files[path].pass_over(empty())
    # A malformed endpoint or bucket name is a ValueError.
    except (*_ERRORS, ValueError) as error:
        raise CliError("UNREADABLE", f"Cannot list {url}: {_cause(error)}") from None
    return files


@contextmanager
def _download(s3: "S3Client", bucket: str, key: str, etag: str) -> Iterator[IO[bytes]]:
    backoff = Backoff(3, note_retry)
    # The file has no name, so even a killed command leaves nothing behind.
    with tempfile.TemporaryFile() as file:
        while True:
            try:
                with closing(s3.get_object(Bucket=bucket, Key=key, IfMatch=etag)["Body"]) as body:
                    shutil.copyfileobj(body, file)
                break
            except _BROKEN_BODY as error:
                backoff.pause(_failure(error))
                file.seek(0)
                file.truncate()
            except _ERRORS as error:
                raise _failure(error) from None
        file.seek(0)
        yield file


def _failure(error: Exception) -> CliError:
    is_refusal = isinstance(error, exceptions.ClientError)
    if is_refusal and _details(error).get("Code") in ("PreconditionFailed", "NoSuchKey"):
        return CliError("FILE_CHANGED", "The object changed after it was listed. Try again.")
    return CliError("UNREADABLE", _cause(error))


def _details(error: Exception) -> dict[str, str]:
    return dict((getattr(error, "response", None) or {}).get("Error", {}))


def _cause(error: Exception) -> str:
    if isinstance(error, exceptions.NoCredentialsError):
        return "There are no AWS credentials. Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and its secret."
    details = _details(error)
    text = ": ".join(filter(None, (details.get("Code"), details.get("Message")))) or str(error)
    return f"{text.rstrip('.')}."
