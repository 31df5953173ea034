"""Makes a backup.

The file store is outside the snapshot, and a purge may take a file before it is copied. Then the
snapshot is given up for a newer one, in which that document is deleted, and only the files that
are new in it are copied. The rows come from the first snapshot whose files are all in the archive.
So a backup holds up neither writes nor erasure.
"""

import sqlite3
import tempfile
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC
from typing import Any, BinaryIO
from uuid import uuid4

from app.backup import catalog
from app.backup.archive import Writer
from app.backup.catalog import Connection
from app.backup.faults import BackupError, wrong_key
from app.backup.manifest import ADMIN_TOKEN, FILES, MANIFEST, SECRET_KEY, Manifest
from app.backup.snapshot import dump, snapshot
from app.backup.source import reach
from app.settings import Settings
from infra.storage import ObjectStorage
from policy.audit.keys import NEWEST_HEADS, sealed_with

_MOST_SNAPSHOTS = 50

# The job that erases a deleted document is in the snapshot, and needs none of its files.
# An upload that is not yet completed has no checksum, and its bytes may not have arrived.
NEEDED_FILES = """
    SELECT object_key AS key, sha256, document_id, v.workspace_id
    FROM document_versions v
    JOIN documents d ON (d.workspace_id, d.id) = (v.workspace_id, v.document_id)
    WHERE object_key IS NOT NULL AND deleted_at IS NULL
    UNION ALL
    SELECT workspace_id || '/uploads/' || id, NULL, NULL, workspace_id
    FROM uploads WHERE declared IS NOT NULL
"""


def save(settings: Settings, file: BinaryIO, allow_missing: bool) -> Manifest:
    with (
        reach(settings) as source,
        catalog.connect(source.owner_url) as connection,
        tempfile.TemporaryFile() as scratch,
        # With no name, SQLite keeps a database in a temporary file.
        closing(sqlite3.connect("")) as ledger,
    ):
        archive = Writer(file, scratch)
        copier = _Copier(source.storage, archive, ledger, allow_missing)
        for _ in range(_MOST_SNAPSHOTS):
            with snapshot(connection) as revision:
                _require_key(connection, source.secret_key)
                tally = copier.copy(_needed_files(connection))
                if tally.vanished:
                    continue
                manifest = Manifest(
                    id=uuid4(),
                    created_at=catalog.value(connection, "SELECT now()").astimezone(UTC),
                    revision=revision,
                    postgres_version=connection.info.server_version,
                    tables=dump(connection, archive),
                    files=tally.kept,
                    lost_files=tally.lost,
                    has_admin_token=bool(source.admin_token),
                )
            archive.add_bytes(SECRET_KEY, source.secret_key.encode())
            if source.admin_token:
                archive.add_bytes(ADMIN_TOKEN, source.admin_token.encode())
            archive.add_bytes(MANIFEST, manifest.model_dump_json(indent=2).encode())
            archive.finish()
            return manifest
    raise BackupError("Files were deleted faster than they could be copied. Try again.")


def _require_key(connection: Connection, secret_key: str) -> None:
    """A backup with the wrong key would look whole until the day it is needed."""
    signs = "audit_heads" in catalog.tables(connection)
    if signs and not sealed_with(secret_key, connection.execute(NEWEST_HEADS).fetchall()):
        raise wrong_key()


def _needed_files(connection: Connection) -> Generator[tuple[Any, ...]]:
    with connection.cursor("needed_files") as cursor:
        cursor.itersize = 1000
        yield from cursor.execute(NEEDED_FILES)


@dataclass
class _Tally:
    kept: int = 0
    lost: int = 0
    vanished: int = 0


class _Copier:
    def __init__(
        self,
        storage: ObjectStorage,
        archive: Writer,
        ledger: sqlite3.Connection,
        allow_missing: bool,
    ) -> None:
        self._storage, self._archive, self._ledger = storage, archive, ledger
        self._allow_missing = allow_missing
        ledger.execute("CREATE TABLE tried (key TEXT PRIMARY KEY, digest TEXT) WITHOUT ROWID")

    def copy(self, needed: Generator[tuple[Any, ...]]) -> _Tally:
        tally = _Tally()
        with closing(needed):
            for key, sha256, document_id, workspace_id in needed:
                tried = self._ledger.execute("SELECT digest FROM tried WHERE key = ?", [key])
                earlier = tried.fetchone()
                digest = earlier[0] if earlier else self._copy(key, sha256)
                tally.kept += bool(digest)
                if sha256 in (None, digest):
                    continue
                # It is lost only if a snapshot that was taken after it went still needs it.
                if not (digest or earlier):
                    tally.vanished += 1
                elif self._allow_missing:
                    tally.lost += 1
                else:
                    raise BackupError(
                        f"An original of document {document_id} in workspace {workspace_id} is "
                        f"{'damaged' if digest else 'missing'}: {key}. Check CITEWELL_STORAGE_URL "
                        "and --data-dir. To save all the rest, pass --allow-missing-files."
                    )
        return tally

    def _copy(self, key: str, sha256: str | None) -> str | None:
        try:
            content = self._storage.get(key)
        except FileNotFoundError:
            digest = None
        else:
            with content:
                digest = self._archive.add(FILES + key, content)
        if digest or sha256:
            self._ledger.execute("INSERT INTO tried VALUES (?, ?)", [key, digest])
        return digest
