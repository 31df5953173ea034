"""Writes the archive. It reads as the service's role, so Postgres keeps other workspaces out."""

import json
import shutil
import stat
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from importlib.resources import files
from typing import IO, BinaryIO
from uuid import UUID
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import sqlalchemy as sa
from pydantic_core import to_jsonable_python

from app.backup.export import records
from app.backup.export.access import open_workspace
from app.backup.export.names import names_of
from app.backup.export.records import Json
from app.backup.faults import BackupError, wrong_key
from app.backup.source import reach
from app.settings import Settings
from infra.schema import Row
from infra.storage import ObjectStorage
from policy import audit, workspaces
from policy.audit.keys import NEWEST_HEADS, sealed_with
from policy.roles import Action
from policy.scope import TenantTx
from retrieval import documents as corpus
from retrieval.tables import contents, documents, versions

_FORMAT = 1
_ONE_MOMENT = (
    "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY",
    "SET LOCAL idle_in_transaction_session_timeout = 0",
    "SET LOCAL statement_timeout = 0",
)
_VERSION_FIELDS = (
    "id created_at document_id number status filename content_type size_bytes sha256 page_count"
    " error warnings current_from current_until"
)


def export_workspace(
    settings: Settings, named: str, file: BinaryIO, allow_missing: bool
) -> Counter[str]:
    """Return how many records of each kind were written."""
    with reach(settings) as source, ZipFile(file, "w") as archive:
        tenant = open_workspace(settings, source, named)
        # First, so that nothing can leave unrecorded.
        with tenant.transaction() as tx:
            if not sealed_with(source.secret_key, tx.execute(sa.text(NEWEST_HEADS)).all()):
                raise wrong_key()
            audit.record(
                tx, Action.INSTANCE_MANAGE, tenant.workspace_id, operation="exportWorkspace"
            )
        with tenant.transaction() as tx:
            for setting in _ONE_MOMENT:
                tx.execute(sa.text(setting))
            return _Export(tx, source.storage, archive, allow_missing).write()


class _Export:
    def __init__(
        self, tx: TenantTx, storage: ObjectStorage, archive: ZipFile, allow_missing: bool
    ) -> None:
        self._tx, self._storage, self._archive = tx, storage, archive
        self._allow_missing = allow_missing
        self._counts: Counter[str] = Counter()

    def write(self) -> Counter[str]:
        workspace = workspaces.load(self._tx)
        self._add("README.md", files(__package__).joinpath("FORMAT.md").read_bytes())
        for name, found in {"versions": self._versions(), **records.every_kind(self._tx)}.items():
            self._add_lines(name, found)
        about = {
            "format": _FORMAT,
            "exported_at": self._tx.one(sa.select(sa.func.now()))[0],
            **{name: getattr(workspace, name) for name in ("id", "name", "created_at")},
            "default_preset_id": workspace.default_preset_id,
            "counts": self._counts,
        }
        self._add("workspace.json", _line(about))
        return self._counts

    def _open(self, name: str) -> IO[bytes]:
        member = ZipInfo(name, time.localtime()[:6])
        member.compress_type, member.external_attr = ZIP_DEFLATED, (stat.S_IFREG | 0o600) << 16
        return self._archive.open(member, "w", force_zip64=True)

    def _add(self, name: str, content: bytes) -> None:
        with self._open(name) as member:
            member.write(content)

    def _add_lines(self, name: str, found: Iterable[Json]) -> None:
        self._counts[name] = 0
        # A ZIP file takes one member at a time, and versions add their files as they come.
        with tempfile.TemporaryFile() as lines:
            for record in found:
                lines.write(_line(record))
                self._counts[name] += 1
            lines.seek(0)
            with self._open(f"{name}.jsonl") as member:
                shutil.copyfileobj(lines, member)

    def _versions(self) -> Iterator[Json]:
        found = records.kept_versions(self._tx, _VERSION_FIELDS).add_columns(
            versions.c.object_key, *documents.c["title", "external_id"]
        )
        for version in records.streamed(self._tx, found):
            original_name, text_name = names_of(version)
            stored = corpus.content_of(self._tx, version, *contents.c["original", "text"])
            has_original = True
            if version.object_key:
                has_original = self._copy(version, original_name)
            else:
                self._add(original_name, stored.original)
            if stored.text is not None:
                self._add(text_name, stored.text.encode())
            yield {
                **{name: getattr(version, name) for name in _VERSION_FIELDS.split()},
                "original": original_name if has_original else None,
                "text": None if stored.text is None else text_name,
            }

    def _copy(self, version: Row, name: str) -> bool:
        try:
            content = self._storage.get(version.object_key)
        except FileNotFoundError:
            if not (self._allow_missing or self._deleted_since(version.id)):
                raise BackupError(
                    f"An original of document {version.document_id} is missing. Check "
                    "CITEWELL_STORAGE_URL and --data-dir, or pass --allow-missing-files."
                ) from None
            self._counts["missing_originals"] += 1
            return False
        with content, self._open(name) as member:
            shutil.copyfileobj(content, member, 2**20)
        return True

    def _deleted_since(self, version_id: UUID) -> bool:
        with self._tx.scope.transaction() as now:
            return bool(corpus.deleted_among(now, [version_id]))


def _line(record: Json) -> bytes:
    # ASCII only: some readers split lines at U+2028 and its like.
    return json.dumps(record, default=to_jsonable_python).encode() + b"\n"
