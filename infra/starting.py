"""Start-up makes objects that live for ever, so collecting them only wastes time."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from infra.memory import release_memory


@contextmanager
def starting() -> Iterator[None]:
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
        release_memory()
