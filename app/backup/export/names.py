"""Names for files that a person can recognise, and that are safe to unpack on any system."""

import re
import unicodedata

from infra.schema import Row

_MOST_STEM_BYTES = 100
_EXTENSION = re.compile(r"\.[A-Za-z0-9]{1,10}\Z")


def names_of(version: Row) -> tuple[str, str]:
    """The original's and the text's. `version` has its document's `title` and `external_id`."""
    # The id keeps names apart where case is ignored, and keeps them from being a device's.
    end = f"-v{version.number}-{version.document_id}"
    if version.filename:
        extension = found[0] if (found := _EXTENSION.search(version.filename)) else ""
        stem = _safe(version.filename.removesuffix(extension))
    else:
        extension = "" if version.object_key else ".txt"
        stem = _safe(version.title or version.external_id or "")
    return f"originals/{stem}{end}{extension}", f"texts/{stem}{end}.txt"


def _safe(text: str) -> str:
    composed = unicodedata.normalize("NFC", text)
    kept = "".join(c if c == "-" or unicodedata.category(c)[0] in "LMN" else " " for c in composed)
    short = "_".join(kept.split()).encode()[:_MOST_STEM_BYTES].decode(errors="ignore")
    return short.strip("-_") or "document"
