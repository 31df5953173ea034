"""Restores a backup. The commit of its rows comes last, so a restore that fails can be repeated."""

import io
import re
import shlex
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO, cast

from pydantic import ValidationError

from app.backup import catalog, loading, target
from app.backup.archive import Reader, damaged
from app.backup.catalog import Connection
from app.backup.faults import BackupError
from app.backup.manifest import ADMIN_TOKEN, FILES, MANIFEST, SECRET_KEY, Manifest
from app.backup.saving import NEEDED_FILES
from app.backup.source import known_secret, objects_folder
from app.cluster.connecting import newest_revision, parts_of
from app.instance import SECRET_KEY_FILE
from app.serve import data_folder
from app.settings import Settings
from citewell.local import ADMIN_TOKEN_FILE
from infra.embedded_postgres import EmbeddedPostgres
from infra.embedded_postgres.files import write_private
from infra.errors import UnavailableError
from infra.storage import ObjectStorage, open_storage

# While this object holds a backup's id, the store's files are those of an unfinished restore.
_MARKER = "restoring"
_ID = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"
_FILE = re.compile(f"{FILES}{_ID}/[a-z]+/{_ID}")
_MOST_SMALL_BYTES = 2**22


def restore_from(settings: Settings, path: Path) -> Manifest:
    with ExitStack() as stack:
        archive = Reader(stack.enter_context(path.open("rb")))
        manifest, keys = _inspect(archive)
        secret_key = keys[SECRET_KEY]
        _require_same_key(settings, secret_key, path)
        if _uses_folder(settings):
            stack.enter_context(data_folder.claim(settings.data_dir))
        storage = open_storage(settings.storage_url, objects_folder(settings), secret_key)
        if settings.database_url:
            url = settings.database_url.get_secret_value()
        else:
            url = stack.enter_context(EmbeddedPostgres(settings.data_dir)).url
        target.check(url)
        _claim_store(storage, manifest, settings)
        target.prepare(url, secret_key, manifest.revision)

        def with_rows(connection: Connection) -> None:
            _put_files(connection, archive, manifest, storage)
            if _uses_folder(settings):
                _keep_keys(settings, keys)

        loading.load(url, archive, manifest, with_rows)
        with suppress(UnavailableError):
            storage.delete(_MARKER)
        return manifest


def next_steps(settings: Settings, path: Path, manifest: Manifest) -> str:
    if settings.database_url:
        steps = ["Start Citewell with the same settings."]
    else:
        steps = [f"Start it with: citewell serve --data-dir {shlex.quote(str(settings.data_dir))}"]
    if settings.secret_key:
        steps.append("Every process needs this same CITEWELL_SECRET_KEY.")
    elif settings.database_url:
        steps.append(f"For `api`, `worker` and `migrate`, {_setting(path, SECRET_KEY)}")
    if settings.database_url and manifest.has_admin_token and not settings.admin_token:
        steps.append(f"To keep the administrator's token, {_setting(path, ADMIN_TOKEN)}")
    return "\n".join(steps)


def _setting(path: Path, member: str) -> str:
    variable = "CITEWELL_SECRET_KEY" if member == SECRET_KEY else "CITEWELL_ADMIN_TOKEN"
    return f'run: export {variable}="$(tar -xOf {shlex.quote(str(path))} {member})"'


def _inspect(archive: Reader) -> tuple[Manifest, dict[str, str]]:
    with tempfile.TemporaryFile() as scratch:
        archive.verify(scratch)
    small = {}
    for name, content in archive.members():
        if name in (MANIFEST, SECRET_KEY, ADMIN_TOKEN):
            small[name] = content.read(_MOST_SMALL_BYTES).decode(errors="replace")
        elif name.startswith(FILES) and not _FILE.fullmatch(name):
            raise damaged("it holds a file under a name that Citewell does not use")
    try:
        manifest = Manifest.model_validate_json(small.pop(MANIFEST, ""))
    except ValidationError:
        raise damaged("its manifest cannot be read") from None
    if not small.get(SECRET_KEY) or not re.fullmatch("[0-9]{4}", manifest.revision):
        raise damaged("it lacks the secret key or the schema's revision")
    if manifest.revision > newest_revision():
        raise BackupError(
            f"The backup is from a newer release of Citewell: its schema is at revision "
            f"{manifest.revision}, and this release knows {newest_revision()}. Upgrade first."
        )
    return manifest, small


def _uses_folder(settings: Settings) -> bool:
    external = settings.database_url and settings.storage_url
    return not external or ("data_dir" in settings.model_fields_set and not settings.secret_key)


def _require_same_key(settings: Settings, secret_key: str, path: Path) -> None:
    why = "Stored credentials and the audit log work only with the backup's key."
    if settings.secret_key or not _uses_folder(settings):
        given = settings.secret_key and settings.secret_key.get_secret_value()
        if given != secret_key:
            problem = "is not the key of this backup" if given else "is not set"
            raise BackupError(
                f"CITEWELL_SECRET_KEY {problem}. {why} To set it, {_setting(path, SECRET_KEY)}"
            )
    kept = known_secret(None, settings.data_dir / SECRET_KEY_FILE)
    if _uses_folder(settings) and kept not in (None, secret_key):
        raise BackupError(
            f"{settings.data_dir} holds the secret key of another instance. {why} "
            "Choose a new folder with --data-dir."
        )


def _keep_keys(settings: Settings, keys: dict[str, str]) -> None:
    """What the environment supplies stays off the disk, as with `citewell serve`."""
    if not settings.secret_key:
        write_private(settings.data_dir / SECRET_KEY_FILE, keys[SECRET_KEY] + "\n")
    if not settings.admin_token and ADMIN_TOKEN in keys:
        write_private(settings.data_dir / ADMIN_TOKEN_FILE, keys[ADMIN_TOKEN] + "\n")


def _claim_store(storage: ObjectStorage, manifest: Manifest, settings: Settings) -> None:
    """Two instances in one store would erase each other's files."""
    parts = parts_of(settings.database_url.get_secret_value()) if settings.database_url else {}
    database = [parts.get(name) for name in ("host", "port", "dbname")]
    mark = f"{manifest.id} {database}".encode()
    with suppress(FileNotFoundError), storage.get(_MARKER) as found:
        if found.read(len(mark)) == mark:
            return
    if not storage.is_empty():
        raise BackupError(
            "The file store already holds files. Choose an empty bucket or prefix in "
            "CITEWELL_STORAGE_URL, or a new data folder."
        )
    storage.put(_MARKER, io.BytesIO(mark))


def _put_files(
    connection: Connection, archive: Reader, manifest: Manifest, storage: ObjectStorage
) -> None:
    """The archive may also hold files whose documents were deleted while it was being written."""
    connection.execute(f"CREATE TEMP TABLE needed ON COMMIT DROP AS {NEEDED_FILES}")
    connection.execute("CREATE INDEX ON needed (key)")
    connection.execute("ANALYZE needed")
    stored = 0
    for name, content in archive.members(FILES):
        key = name.removeprefix(FILES)
        wanted = catalog.value(connection, "SELECT count(*) FROM needed WHERE key = %s", key)
        if wanted and _FILE.fullmatch(name):
            storage.put(key, cast(BinaryIO, content))
            stored += wanted
    if stored != manifest.files:
        raise damaged("files are missing from it")
