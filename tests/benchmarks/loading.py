"""Writes documents straight to the index. Uploading a million passages takes most of an hour."""

import multiprocessing
import os
from functools import cache, partial
from itertools import islice
from uuid import UUID, uuid4

import sqlalchemy as sa

from app.migrations import prepare_database
from policy.service import PolicyService
from retrieval.analysis import ANALYSIS_VERSION
from retrieval.index import Entry, IndexWriter
from retrieval.tables import documents, versions
from retrieval.vectors import Space
from tests.benchmarks.instant_embedder import DIMENSIONS, vector_of

SPACE = Space("instant", DIMENSIONS)
_PER_TRANSACTION = 100


def load(server, workspace_id, source):
    """Each of `source` is a class and a list of passages."""
    secret_key = (server.data_dir / "secret-key").read_text().strip()
    write = partial(_write, prepare_database(server.owner_database_url, secret_key), workspace_id)
    batches = iter(lambda: list(islice(source, _PER_TRANSACTION)), [])
    with multiprocessing.get_context("fork").Pool(os.cpu_count()) as pool:
        for _ in pool.imap(write, batches):
            pass


@cache
def _policy(url):
    return PolicyService(url, 1, "unused", "unused")


def _entry(start, text):
    place = {"start": start, "end": start + len(text), "heading_path": [], "context": ""}
    entry = Entry(place, text, text, vector_of(text))
    entry.analyse("en")
    return entry


def _write(url, workspace_id, batch):
    ids = [(uuid4(), uuid4()) for _ in batch]
    entries = [[_entry(1000 * at, text) for at, text in enumerate(texts)] for _, texts in batch]
    here = {"workspace_id": UUID(workspace_id)}
    owned = [
        {
            "id": id_,
            "current_version_id": version,
            "latest_version_id": version,
            "sensitivity": level,
        }
        for (id_, version), (level, _) in zip(ids, batch, strict=True)
    ]
    ready = sa.insert(versions).values(
        **here,
        number=1,
        status="READY",
        size_bytes=0,
        sha256="",
        current_from=sa.func.now(),
        analysis_version=ANALYSIS_VERSION,
        embedding_space=SPACE.id,
    )
    with _policy(url).tenant(**here).transaction() as tx:
        tx.execute(sa.insert(documents).values(**here, created_by=uuid4()), owned)
        added = tx.execute(
            ready.returning(*versions.c["id", "document_id"], sort_by_parameter_order=True),
            [{"id": version, "document_id": id_} for id_, version in ids],
        ).all()
        index = IndexWriter(tx)
        for version, passages in zip(added, entries, strict=True):
            index.add(version, passages, SPACE.model, is_current=True)
        index.finish()
