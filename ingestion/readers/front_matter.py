"""The YAML or TOML block that may open a Markdown file."""

import tomllib

import yaml

from ingestion.readers.characters import make_storable
from ingestion.readers.headings import short_name
from retrieval.markup import FRONT_MATTER, LONGEST_FRONT_MATTER


def find_front_matter(text: str) -> tuple[int, str | None]:
    """Return where the front matter ends, or 0 if there is none, and the title that it gives."""
    match = FRONT_MATTER.match(text, 0, LONGEST_FRONT_MATTER)
    if not match:
        return 0, None
    try:
        # BaseLoader builds only strings, lists and dicts, so `title: 1984` stays a title.
        fields = (
            yaml.load(match[2], yaml.BaseLoader)
            if match[1] == "---"
            else tomllib.loads(match[2].rstrip())
        )
    except (yaml.YAMLError, ValueError, OverflowError, RecursionError):
        return match.end(), None
    if not isinstance(fields, dict):
        return 0, None
    title = fields.get("title")
    name = short_name(make_storable(title)[0]) if isinstance(title, str) else ""
    return match.end(), name or None
