"""Recognises part numbers, error codes and the like, which only an exact match can satisfy."""

from collections.abc import Mapping

import regex

from retrieval.analysis.folding import normalize
from retrieval.analysis.stop_words import content_tokens
from retrieval.analysis.tokens import Kind, Token, tokens

# Years (2022, FY2022, 1990s), measures (500mg, 100th) and round numbers are ordinary vocabulary.
_QUANTITY = regex.compile(r"(?:\pL{1,2}-)?(?:19|20)\d\d|[\d.]+-\pL+|\d+00|\d+\.\d+")
_MAY_HOLD_CODE = regex.compile(r"[\d_]")
_MIN_IDENTIFIER_DIGITS = 3
_MIN_NUMBER_DIGITS = 4


def is_code(token: Token) -> bool:
    """Tell PPR-9087, 9087 and max_retries from names such as COVID-19 and p53."""
    if token.kind not in (Kind.IDENTIFIER, Kind.NUMBER) or _QUANTITY.fullmatch(token.text):
        return False
    digits = sum(character.isdigit() for character in token.text)
    if token.kind is Kind.NUMBER:
        return digits >= _MIN_NUMBER_DIGITS
    return digits == 0 or digits >= _MIN_IDENTIFIER_DIGITS


def has_code(query: str) -> bool:
    return bool(_MAY_HOLD_CODE.search(normalize(query), concurrent=False)) and any(
        map(is_code, tokens(query))
    )


def is_lookup(query: str, languages: Mapping[str, int]) -> bool:
    """Say whether the query holds identifiers or numbers, and nothing else of substance."""
    found = content_tokens(query, languages)
    parts = {
        part for token in found if token.kind is Kind.IDENTIFIER for part in token.text.split("-")
    }
    return bool(found) and all(
        token.kind in (Kind.IDENTIFIER, Kind.NUMBER) or token.text in parts for token in found
    )


def code_numbers(query: str) -> set[str]:
    """Return the long numbers inside the query's identifiers, such as the 9087 of PPR-9087."""
    return {
        part
        for token in tokens(query)
        if token.kind is Kind.IDENTIFIER and is_code(token)
        for part in token.text.split("-")
        if part.isdigit() and len(part) >= _MIN_IDENTIFIER_DIGITS
    }
