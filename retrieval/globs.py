"""Glob patterns as Postgres's regular expressions.

These have no captures, counts or back-references, so Postgres matches them without backtracking.
"""

import re
import unicodedata
from dataclasses import dataclass

from infra.errors import InvalidInputError
from retrieval.paths import require_printable

_MOST_WILDCARDS = 16
# A bracket that is never closed is text, as are braces without a comma.
_TOKEN = re.compile(r"(?<![^/])\*\*+/|\*+|\[[!^]?+\]?+[^\]/]*\]|\{[^{},]*,[^{}]*\}|.")
_RANGE = re.compile(r"(.)(?:-(.))?")


@dataclass(frozen=True)
class Glob:
    names_only: bool
    """It has no slash, so it is matched against a file's name and not its path."""
    regex: str
    texts: list[str]
    """Every match holds these in this order, the first at its start and the last at its end."""


def parse(given: str) -> Glob:
    require_printable(given, "pattern")
    pattern = unicodedata.normalize("NFC", given).strip()
    names = [name for name in pattern.split("/") if name not in ("", ".")]
    if ".." in names:
        raise InvalidInputError.at("pattern", "must not have `..` as a part")
    if pattern.endswith("/") or not names:
        names.append("**")
    tokens = _TOKEN.findall("/".join(names))
    if sum(map(_wildcards, tokens)) > _MOST_WILDCARDS:
        problem = f"must have at most {_MOST_WILDCARDS} wildcards and alternatives"
        raise InvalidInputError.at("pattern", problem)
    texts = "".join("\n" if _wildcards(token) else token for token in tokens).split("\n")
    return Glob("/" not in pattern, "".join(map(_translated, tokens)), texts)


def _alternatives(token: str) -> list[list[str]]:
    return [_TOKEN.findall(choice) for choice in token[1:-1].split(",")]


def _is_choice(token: str) -> bool:
    return token[0] == "{" and len(token) > 1


def _wildcards(token: str) -> int:
    if _is_choice(token):
        return sum(1 + sum(map(_wildcards, choice)) for choice in _alternatives(token))
    return int(len(token) > 1 or token in "*?")


def _text(character: str) -> str:
    return f"\\{character}" if character.isascii() and not character.isalnum() else character


def _translated(token: str) -> str:
    if token.startswith("**"):
        return "(?:.*/)?" if token.endswith("/") else ".*"
    if token in ("*", "?"):
        return "[^/]*" if token == "*" else "[^/]"
    if _is_choice(token):
        choices = ("".join(map(_translated, choice)) for choice in _alternatives(token))
        return f"(?:{'|'.join(choices)})"
    return _one_of(token[1:-1]) if len(token) > 1 else _text(token)


def _one_of(members: str) -> str:
    negated = members[0] in "!^"
    ranges = []
    for low, high in _RANGE.findall(members[negated:]):
        if high and high < low:
            raise InvalidInputError.at("pattern", "has a range in brackets that runs backwards")
        # No class matches a slash, not even a range that passes over it.
        if high and low < "/" < high and not negated:
            ranges.append(f"{_text(low)}-\\.")
            low = "0"
        ranges.append(f"{_text(low)}-{_text(high)}" if high else _text(low))
    return f"[{'^/' * negated}{''.join(ranges)}]"
