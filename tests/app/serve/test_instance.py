import os
import stat
from concurrent.futures import ThreadPoolExecutor

import platformdirs
import pytest

from app.instance import admin_token, announce, secret_key
from app.settings import Settings
from citewell.local import LocalInstance, find_local_instance
from infra.errors import StartupError

URL = "http://127.0.0.1:8000"


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    for name in list(os.environ):
        if name.startswith(("CITEWELL_", "XDG_")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))


@pytest.mark.parametrize(
    ("secret", "name"), [(admin_token, "admin-token"), (secret_key, "secret-key")]
)
def test_a_secret_is_made_once_even_in_a_race_and_kept_private(tmp_path, secret, name):
    settings = Settings(data_dir=tmp_path / "data")

    with ThreadPoolExecutor(8) as pool:
        (made,) = set(pool.map(secret, [settings] * 8))

    assert len(made) >= 32
    assert os.listdir(settings.data_dir) == [name]
    assert stat.S_IMODE((settings.data_dir / name).stat().st_mode) == 0o600


def test_secrets_that_were_given_are_not_written(tmp_path):
    settings = Settings(data_dir=tmp_path, admin_token="given", secret_key="k" * 32)

    assert (admin_token(settings), secret_key(settings)) == ("given", "k" * 32)
    assert os.listdir(tmp_path) == []


def test_an_empty_token_file_is_refused(tmp_path):
    (tmp_path / "admin-token").write_text("\n")

    with pytest.raises(StartupError, match="empty"):
        admin_token(Settings(data_dir=tmp_path))


def test_an_instance_elsewhere_is_found_only_while_it_runs(tmp_path):
    token = admin_token(Settings(data_dir=tmp_path))

    with announce(tmp_path, URL, token_is_kept=True):
        assert find_local_instance() == LocalInstance(URL, token, tmp_path)
    assert find_local_instance() is None


def test_the_default_folder_wins_over_others(tmp_path):
    default = platformdirs.user_data_path("citewell", ensure_exists=True)

    with announce(default, URL, token_is_kept=True), announce(tmp_path, URL, token_is_kept=True):
        assert find_local_instance().data_dir == default


def test_a_chosen_folder_never_leads_to_another_instance(tmp_path, monkeypatch):
    monkeypatch.setenv("CITEWELL_DATA_DIR", str(tmp_path / "other"))

    with announce(tmp_path, URL, token_is_kept=True):
        assert find_local_instance() is None


def test_an_old_token_file_is_ignored_when_the_token_was_given(tmp_path, monkeypatch):
    admin_token(Settings(data_dir=tmp_path))

    with announce(tmp_path, URL, token_is_kept=False):
        assert find_local_instance().token is None
        monkeypatch.setenv("CITEWELL_ADMIN_TOKEN", "given")
        assert find_local_instance().token == "given"


def test_an_unwritable_home_is_no_obstacle(tmp_path, monkeypatch):
    (tmp_path / "home").write_text("not a folder")
    monkeypatch.setenv("CITEWELL_DATA_DIR", str(tmp_path))

    with announce(tmp_path, URL, token_is_kept=True):
        assert find_local_instance().url == URL
