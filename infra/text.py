"""Text as Postgres can hold it."""

import re

UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def is_storable(text: str) -> bool:
    return not UNSTORABLE.search(text)


def storable(text: str) -> str:
    """Replace NULs and lone surrogates one for one, so that offsets stay as they were."""
    return UNSTORABLE.sub("\ufffd", text)
