"""The built-in tools that work on documents, as a model is told of them."""

from app.tools.definitions import LIMIT, built_in, text
from policy.tool_use import Risk

_ID = {"type": "string", "pattern": "^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$"}
_PATH = text(1024)
_OFFSET = {"type": "integer", "minimum": 0, "maximum": 1_000_000}

DOCUMENT_TOOLS = [
    built_in(
        201,
        "search_knowledge",
        "Search the user's documents for passages.",
        ["query"],
        query=text(2000),
        limit=LIMIT,
    ),
    built_in(
        202,
        "list_documents",
        "List documents, newest first, and subfolders. `title` keeps those whose title contains "
        "it. `folder` keeps those directly in it, or with `recursive` anywhere under it. `pattern` "
        "is a glob for the name, such as `*.md`, or for the path, such as `hr/**/*.{md,pdf}`.",
        [],
        title=text(200),
        folder={"type": "string", "maxLength": 1024},
        recursive={"type": "boolean"},
        pattern=text(200),
        offset=_OFFSET,
    ),
    built_in(
        203,
        "read_document",
        "Read a document in order, some passages at a time. Give its `document_id` or its `path`. "
        "Go on from `next_offset`.",
        [],
        document_id=_ID,
        path=_PATH,
        offset=_OFFSET,
    ),
    built_in(
        204,
        "save_note",
        "Save a note as a document that only the user can read.",
        ["title", "text"],
        risk=Risk.WRITE,
        title=text(200),
        text=text(100_000),
    ),
    built_in(
        207,
        "write_document",
        "Write a whole text file at a path such as `notes/plan.md`. A document that is there gets "
        "it as a new version. A new one can be read only by the user.",
        ["path", "text"],
        risk=Risk.WRITE,
        path=_PATH,
        text=text(100_000),
    ),
]
