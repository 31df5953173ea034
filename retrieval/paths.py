"""The one spelling of a path. Folders are not stored: they are what paths have in common."""

import re
import unicodedata

from infra.errors import InvalidInputError

MOST_BYTES = 1024
LAST_CHARACTER = "\U0010ffff"
"""No path holds it, so it can bound a range of them."""

# With line separators, and the marks that make a name look like another by reversing it.
_CONTROL = re.compile(
    f"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ud800-\udfff{LAST_CHARACTER}]"
)


def require_printable(given: str, field: str) -> None:
    if found := _CONTROL.search(given):
        problem = f"must not hold the control character U+{ord(found[0]):04X}"
        raise InvalidInputError.at(field, problem)


def _names(given: str, field: str) -> list[str]:
    require_printable(given, field)
    names = [name.strip() for name in re.split(r"[/\\]", unicodedata.normalize("NFC", given))]
    if ".." in names:
        raise InvalidInputError.at(field, "must not have `..` as a part; write it from the top")
    return names


def _joined(names: list[str], field: str) -> str:
    path = "/".join(name for name in names if name not in ("", "."))
    if (size := len(path.encode())) > MOST_BYTES:
        problem = f"has {size} bytes as UTF-8, and the limit is {MOST_BYTES}"
        raise InvalidInputError.at(field, problem)
    return path


def file_path(given: str, field: str = "path") -> str:
    names = _names(given, field)
    if names[-1] in ("", "."):
        raise InvalidInputError.at(field, "must end in the name of a file, as in notes/plan.md")
    return _joined(names, field)


def folder_path(given: str) -> str:
    """The top folder is the empty string."""
    return _joined(_names(given, "folder"), "folder")


def prefix_of(folder: str) -> str:
    """What the paths in a normalised folder start with."""
    return f"{folder}/" if folder else ""


def name_of(path: str | None) -> str | None:
    return path and path.rpartition("/")[2]
