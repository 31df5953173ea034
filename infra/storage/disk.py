"""Reports a full disk as a fault that may pass."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

import structlog

from infra.errors import UnavailableError


@contextmanager
def needing_space() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT):
            raise
        structlog.get_logger().error("the disk is full")
        message = "The server's disk is full. Try again once its operator has freed some space."
        raise UnavailableError(message) from None
