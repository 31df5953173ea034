import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from types import SimpleNamespace

import pytest

from infra.errors import NotFoundError, UnavailableError
from ingestion.pages import viewer
from tests.support.server import PATIENCE_SECONDS


def test_a_crowd_is_turned_away_and_leaves_room_for_another_workspace():
    release = threading.Event()

    def as_file(key):
        if key:
            release.wait(PATIENCE_SECONDS)
        raise FileNotFoundError

    pages = viewer.PageViewer(SimpleNamespace(as_file=as_file), 2**28)
    version, crowd = SimpleNamespace(workspace_id=1, object_key="key"), 25
    with ThreadPoolExecutor(crowd) as threads:
        ended = as_completed([threads.submit(pages.picture, version, 1, 100) for _ in range(crowd)])
        first = next(ended)
        with pytest.raises(NotFoundError):
            pages.picture(SimpleNamespace(workspace_id=2, object_key=None), 1, 100)
        release.set()
        with pytest.raises(UnavailableError):
            first.result()
        assert {type(future.exception()) for future in ended} == {NotFoundError}
