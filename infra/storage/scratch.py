"""Local copies of objects, which must not outlast the documents that they hold."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO


@contextmanager
def scratch_file(content: BinaryIO) -> Iterator[Path]:
    """A path that this process and its children can open, but must not resolve.

    With /proc the file has no name, so the kernel frees it however the process ends.
    """
    descriptors = Path(f"/proc/{os.getpid()}/fd")
    nameless = descriptors.is_dir()
    create = tempfile.TemporaryFile if nameless else tempfile.NamedTemporaryFile
    with create(prefix="citewell-") as file:
        shutil.copyfileobj(content, file, 2**20)
        file.flush()
        yield descriptors / str(file.fileno()) if nameless else Path(file.name)
