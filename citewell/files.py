"""Sends files, which are never held in memory and can be read again for a retry."""

import hashlib
import io
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import httpx2

from citewell.connection import Connection
from citewell.errors import CitewellError

File = str | os.PathLike[str] | tuple[str, bytes | IO[bytes]]
"""A path, or a file name with its content. An open file is sent from its start."""

_BLOCK_BYTES = 2**18


@contextmanager
def opened(file: File) -> Iterator[tuple[str, IO[bytes]]]:
    """The file's name, and its content at the start."""
    with ExitStack() as stack:
        content: IO[bytes]
        if isinstance(file, tuple):
            name, content = file[0], io.BytesIO(file[1]) if isinstance(file[1], bytes) else file[1]
        else:
            name = os.fsencode(os.path.basename(file)).decode(errors="replace")
            content = stack.enter_context(open(file, "rb"))
        if not content.seekable():
            copy = stack.enter_context(tempfile.TemporaryFile())
            shutil.copyfileobj(content, copy)
            content = copy
        content.seek(0)
        yield name, content


def sha256(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while block := file.read(_BLOCK_BYTES):
        digest.update(block)
    return digest.hexdigest()


def send_to_target(
    connection: Connection,
    target: Mapping[str, Any],
    file: IO[bytes],
    size: int,
    on_sent: Callable[[int], None] | None = None,
) -> None:
    """The target may be another host, so it gets no token. `on_sent` gets the bytes so far."""
    headers = httpx2.Headers(target["headers"])
    headers["Content-Length"] = str(size)

    def blocks() -> Iterator[bytes]:
        file.seek(0)
        while (left := size - file.tell()) > 0:
            if not (block := file.read(min(left, _BLOCK_BYTES))):
                raise CitewellError(
                    "FILE_CHANGED", "The file changed while it was sent. Try again."
                )
            yield block
            if on_sent:
                on_sent(file.tell())

    connection.send(
        lambda: httpx2.Request(target["method"], target["url"], headers=headers, content=blocks())
    )
