"""Checks of this machine's files."""

import os
import shlex
import shutil
import tempfile
from pathlib import Path

from app.doctor.environment import Setup
from app.doctor.findings import Finding, Findings, failed, ok, skipped, warning
from app.instance import SECRET_KEY_FILE
from citewell.local import ADMIN_TOKEN_FILE

_TOO_LITTLE, _LITTLE = 100 * 2**20, 2**30
_WEB_APP = Path(__file__).parents[1] / "web" / "dist"


def _space(check: str, folder: Path, about: str) -> Finding:
    free = shutil.disk_usage(folder).free
    if free >= _LITTLE:
        return ok(check, f"{about}, with {free / 2**30:.1f} GiB free.")
    report = failed if free < _TOO_LITTLE else warning
    return report(check, f"{about}, but only {free // 2**20} MiB are free.", "Free some space.")


def data_folder(setup: Setup) -> Findings:
    settings, check = setup.settings, "data folder"
    folder = settings.data_dir
    external = settings.database_url and settings.storage_url
    if external and settings.secret_key and settings.admin_token and not setup.running:
        yield skipped(check, "The database, files and secrets are all elsewhere.")
        return
    nearest = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not nearest.is_dir():
        yield failed(check, f"{nearest} is not a folder.", "Choose another with --data-dir.")
        return
    for path in (nearest, folder / "objects"):
        if os.path.exists(path) and not os.access(path, os.R_OK | os.W_OK | os.X_OK):
            fix = "Run Citewell as its owner, change its rights, or choose another with --data-dir."
            yield failed(check, f"This user may not write to {path}.", fix)
            return
    state = "can be written" if nearest == folder else "will be made at the first start"
    yield _space(check, nearest, f"{folder} {state}")
    for name, given in (
        (SECRET_KEY_FILE, settings.secret_key),
        (ADMIN_TOKEN_FILE, settings.admin_token),
    ):
        if not given:
            yield from _kept_secret(folder / name)


def _kept_secret(path: Path) -> Findings:
    check = "data folder"
    if not path.exists():
        if path.name == SECRET_KEY_FILE and os.path.exists(path.with_name("postgres") / "cluster"):
            problem = f"{path} is missing. A new one cannot open stored keys or verify audit logs."
            yield failed(check, problem, "Restore it, or set CITEWELL_SECRET_KEY as before.")
    elif not os.access(path, os.R_OK):
        yield failed(check, f"This user may not read {path}.", "Run Citewell as its owner.")
    elif not path.read_bytes().strip():
        yield failed(check, f"{path} is empty.", "Restore it, or delete it to have a new one made.")
    elif path.stat().st_mode & 0o077:
        fix = f"Run: chmod 600 {shlex.quote(str(path))}"
        yield warning(check, f"{path} is open to other users.", fix)


def temporary_folder(_: Setup) -> Findings:
    check = "temporary folder"
    try:
        folder = Path(tempfile.gettempdir())
    except FileNotFoundError:
        yield failed(check, "None can be written.", "Set TMPDIR, or mount a volume at /tmp.")
    else:
        yield _space(check, folder, f"{folder} can be written")


def web_app(_: Setup) -> Findings:
    if (_WEB_APP / "index.html").is_file() and (_WEB_APP / "assets").is_dir():
        yield ok("web app", "It is built.")
    else:
        fix = "Run `make web` in a checkout, or reinstall Citewell."
        yield warning("web app", "It is not built, so only the API is served.", fix)
