"""A pytest plugin that keeps a whole run short. No test depends on the order that it gives."""

import gc

import pytest

# What starts last decides when the run ends, so these start first.
_LONG = (
    "tests/contract/test_schemathesis.py",
    "tests/contract/test_access_matrix.py",
    "tests/app/test_recovery.py",
    "tests/app/serve/",
    "tests/app/backup/test_backup.py",
    "tests/policy/test_access_model.py",
    "tests/browser/",
    "tests/app/cli/",
    "tests/docs/",
    "tests/app/",
)


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """Collecting imports every library, and what that makes lives to the end."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.set_threshold(20_000)
        gc.enable()


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(items):
    def rank(item):
        matches = (place for place, start in enumerate(_LONG) if item.nodeid.startswith(start))
        return next(matches, len(_LONG))

    items.sort(key=rank)
