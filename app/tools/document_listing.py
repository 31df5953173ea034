"""`list_documents`. Each title, path and folder that it shows has a source."""

from uuid import UUID

import sqlalchemy as sa

from app.tools.document_scope import under_ceiling, within
from app.tools.executors import Execution, Result
from infra.schema import Row
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity
from retrieval import documents as corpus
from retrieval import folders
from retrieval.paths import folder_path, prefix_of
from retrieval.query import RetrievalQuery
from retrieval.tables import documents, versions

_PAGE = 50


def list_documents(tx: MemberTx, execution: Execution, query: RetrievalQuery) -> Result:
    given, ceiling = execution.call.input, Sensitivity(execution.call.output_ceiling)
    offset, folder = int(given.get("offset", 0)), folder_path(given.get("folder", ""))
    library = within(tx, query).where(documents.c.current_version_id.is_not(None))
    found = library.where(
        *folders.matching(given.get("folder"), given.get("pattern"), given.get("recursive"))
    )
    if "title" in given:
        name = sa.collate(sa.func.split_part(documents.c.path, "/", -1), "default")
        title = sa.func.coalesce(documents.c.title, name, versions.c.filename)
        found = found.where(title.icontains(given["title"], autoescape=True))
    if given.keys() & {"title", "pattern", "folder"}:
        # A count of withheld matches would let a model spell out a name above its ceiling.
        found = found.where(under_ceiling(execution))
    rows = _page(tx, found.order_by(documents.c.created_at.desc(), documents.c.id), offset)
    witnesses = []
    if not given.keys() & {"title", "pattern"}:
        witnesses = _page(tx, _witnesses(library.where(under_ceiling(execution)), folder), offset)
    classes = corpus.readable_classes(tx, [row.current_version_id for row in rows + witnesses])
    sources: dict[UUID, Sensitivity] = {
        id_: level for id_, level in classes.items() if ceiling.covers(level)
    }
    listed = [_shown(row) for row in rows if row.current_version_id in sources]
    output = {
        "documents": listed,
        "folders": [
            prefix_of(folder) + row.name for row in witnesses if row.current_version_id in sources
        ],
        "withheld": sum(row.current_version_id in classes for row in rows) - len(listed),
        "next_offset": offset + _PAGE if _PAGE in (len(rows), len(witnesses)) else None,
    }
    return Result(output, sources)


def _page(tx: MemberTx, ordered: corpus.Select, offset: int) -> list[Row]:
    return list(tx.execute(ordered.offset(offset).limit(_PAGE)))


def _shown(row: Row) -> dict[str, str | None]:
    shown = {"document_id": str(row.id), "title": corpus.title_of(row) or row.external_id}
    return {**shown, "path": row.path} if row.path else shown


def _witnesses(library: corpus.Select, folder: str) -> corpus.Select:
    """For each subfolder, the least restricted document that shows its name. No counts."""
    name, inside = folders.subfolders(folder)
    rank = sa.case(
        {level.value: level.rank for level in Sensitivity}, value=documents.c.sensitivity
    )
    narrowed = documents.c.reader_ids.is_not(None), rank, documents.c.project_id.is_not(None)
    ordered = library.where(inside).order_by(name, *narrowed, documents.c.created_at)
    return ordered.with_only_columns(name, documents.c.current_version_id).distinct(name)
