"""Objects in an S3 bucket, with presigned uploads."""

import io
import math
import os
import shutil
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import boto3
import structlog
import urllib3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from botocore.response import StreamingBody

from infra.errors import OutageError, StartupError
from infra.storage import UploadTarget, as_folder
from infra.storage.disk import needing_space
from infra.storage.s3_address import S3Address
from infra.storage.scratch import scratch_file

if TYPE_CHECKING:
    from types_boto3_s3 import S3Client

log = structlog.get_logger()

_PIECE_BYTES = 2**20
_DELETING_THREADS = 8
_CONFIG = Config(
    # Version 2, the default for presigning in older regions, does not sign the size.
    signature_version="s3v4",
    # Other stores reject the default checksums, or keep their framing as part of the object.
    request_checksum_calculation="when_required",
    response_checksum_validation="when_required",
    connect_timeout=5,
    read_timeout=30,
    retries={"mode": "standard", "total_max_attempts": 2},
    max_pool_connections=50,
    tcp_keepalive=True,
)


class S3Storage:
    def __init__(self, url: str) -> None:
        address = S3Address.parse(url)
        self._bucket, self._prefix = address.bucket, address.prefix
        try:
            session = boto3.Session(region_name=os.environ.get("AWS_REGION") or None)
            if session.get_credentials() is None:
                raise StartupError(
                    "No credentials for S3 were found. Set AWS_ACCESS_KEY_ID and "
                    "AWS_SECRET_ACCESS_KEY, or give the machine a role."
                )
            self._client: S3Client = session.client("s3", config=_CONFIG)
            # A signature covers the host, so it must be made for the one that clients use.
            self._signer = self._client
            if public := address.public_endpoint:
                self._signer = session.client("s3", endpoint_url=public, config=_CONFIG)
        except (BotoCoreError, ValueError) as error:
            raise StartupError(f"Check the AWS settings. {error}") from None

    def create_upload(
        self, key: str, size_bytes: int, expires_at: datetime, service_url: str
    ) -> UploadTarget:
        seconds = max(1, math.floor((expires_at - datetime.now(UTC)).total_seconds()))
        terms = {**self._at(key), "ContentLength": size_bytes}
        with _translated():
            url = self._signer.generate_presigned_url("put_object", terms, seconds)
        return UploadTarget("PUT", url, {"Content-Type": "application/octet-stream"})

    def head(self, key: str) -> int | None:
        try:
            with _translated():
                return self._client.head_object(**self._at(key))["ContentLength"]
        except FileNotFoundError:
            return None

    def get(self, key: str) -> BinaryIO:
        with _translated():
            body = self._client.get_object(**self._at(key))["Body"]
        return io.BufferedReader(_Download(body))

    @contextmanager
    def as_file(self, key: str) -> Iterator[Path]:
        with ExitStack() as stack:
            with needing_space(), self.get(key) as content:
                path = stack.enter_context(scratch_file(content))
            yield path

    def put(self, key: str, content: BinaryIO) -> None:
        # One request, because the parts of an interrupted multipart upload stay in the bucket.
        with ExitStack() as stack:
            # The request states its length first, and a retry rewinds to the start.
            if not content.seekable() or content.tell():
                with needing_space():
                    spool = stack.enter_context(tempfile.TemporaryFile())
                    shutil.copyfileobj(content, spool, _PIECE_BYTES)
                    spool.seek(0)
                content = spool
            with _translated():
                self._client.put_object(**self._at(key), Body=content)

    def copy(self, source: str, key: str) -> None:
        origin: Any = self._at(source)
        try:
            with _translated():
                self._client.copy_object(**self._at(key), CopySource=origin)
        except OutageError:
            # Stores differ in how they refuse to copy what is not there.
            if self.head(source) is None:
                raise FileNotFoundError(source) from None
            raise

    def delete(self, key: str) -> None:
        self._delete(self._prefix + key)

    def delete_prefix(self, prefix: str) -> None:
        pages = self._client.get_paginator("list_objects_v2").paginate(
            Bucket=self._bucket, Prefix=self._prefix + as_folder(prefix)
        )
        # One by one, because DeleteObjects needs a checksum that stores disagree about.
        with _translated(), ThreadPoolExecutor(_DELETING_THREADS) as pool:
            for page in pages:
                list(pool.map(self._delete, [item["Key"] for item in page.get("Contents", [])]))

    def is_empty(self) -> bool:
        pages = self._client.get_paginator("list_objects_v2").paginate(
            Bucket=self._bucket, Prefix=self._prefix
        )
        keys = (item["Key"] for page in pages for item in page.get("Contents", []))
        with _translated():
            # Consoles and some stores keep such keys for folders.
            return all(key.endswith("/") for key in keys)

    def _delete(self, full_key: str) -> None:
        try:
            with _translated():
                self._client.delete_object(Bucket=self._bucket, Key=full_key)
        except FileNotFoundError:
            return

    def _at(self, key: str) -> dict[str, Any]:
        return {"Bucket": self._bucket, "Key": self._prefix + key}


class _Download(io.RawIOBase):
    def __init__(self, body: StreamingBody) -> None:
        self._body = body

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _translated():
            piece = self._body.read(len(buffer))
        buffer[: len(piece)] = piece
        return len(piece)

    def close(self) -> None:
        self._body.close()
        super().close()


@contextmanager
def _translated() -> Iterator[None]:
    """A refusal, such as a wrong key or bucket, is an outage too: no document is to blame."""
    try:
        yield
        return
    except ClientError as error:
        cause = error.response.get("Error", {}).get("Code", "unknown")
        if cause in ("NoSuchKey", "404"):
            raise FileNotFoundError("The object is not in the bucket.") from None
    except (BotoCoreError, urllib3.exceptions.HTTPError) as error:
        cause = type(error).__name__
    log.warning("the file store failed", cause=cause)
    raise OutageError("The file store is unavailable. Try again shortly.")
