"""A text that is written at a path. It is stored and read as an uploaded file of that name."""

import io
from contextlib import AbstractContextManager
from functools import partial
from pathlib import PurePosixPath

from infra.errors import InvalidInputError
from infra.storage import ObjectStorage
from ingestion.library import Content
from ingestion.uploads import Uploads
from policy.scope import Scope
from retrieval.paths import name_of

# Text under one of these names would take the place of a real file, and open in no program.
_NOT_TEXT = {
    *(".pdf", ".doc", ".docx", ".odt", ".epub", ".ppt", ".pptx", ".odp", ".xls", ".xlsx", ".xlsm"),
    *(".ods", ".zip", ".png", ".jpg", ".jpeg", ".gif", ".webp", ".tif", ".tiff", ".bmp"),
}


def stored(
    uploads: Uploads, storage: ObjectStorage, scope: Scope, path: str, text: str
) -> AbstractContextManager[Content]:
    """`path` is normalised. Enter this outside any transaction."""
    if (suffix := PurePosixPath(path).suffix.lower()) in _NOT_TEXT:
        problem = f"a {suffix} file is not text; upload it, or end the name in .md or .txt"
        raise InvalidInputError.at("path", problem)
    if not text.replace("\ufeff", "").strip():
        raise InvalidInputError.at("text", "must not be blank; delete the document instead")
    data = text.encode()
    uploads.check_size(len(data))
    return uploads.store(scope, partial(storage.put, content=io.BytesIO(data)), name_of(path), None)
