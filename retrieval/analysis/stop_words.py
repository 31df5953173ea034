"""Finds the words of a query that say what it is about."""

import tomllib
from collections.abc import Mapping
from importlib.resources import files

import regex

from retrieval.analysis.folding import fold_case, normalize
from retrieval.analysis.tokens import Kind, Token, tokens


_LISTS = tomllib.loads(files(__package__).joinpath("stop_words.toml").read_text("utf-8"))
_WORDS = {
    language: frozenset(fold_case(normalize(words)).split())
    for language, words in _LISTS["words"].items()
}
_PHRASES = regex.compile(
    r"\L<phrases>", phrases=normalize(" ".join(_LISTS["phrases"].values())).split()
)


def content_tokens(text: str, languages: Mapping[str, int]) -> list[Token]:
    """Return the tokens that are not stop words in the query's own language."""
    found = list(tokens(_PHRASES.sub(" ", normalize(text))))
    stop_words = _WORDS.get(_likeliest_language(found, languages), frozenset())
    shouted = text.isupper()
    return [
        token
        for token in found
        if fold_case(token.text) not in stop_words or (_is_acronym(token) and not shouted)
    ]


def _is_acronym(token: Token) -> bool:
    return token.kind is Kind.WORD and len(token.text) > 1 and token.text.isupper()


def _likeliest_language(found: list[Token], languages: Mapping[str, int]) -> str:
    """Choose one list alone: "war" and "die" are stop words in German, but not in English."""
    words = {fold_case(token.text) for token in found}
    return max(
        {*languages, "en"},
        key=lambda code: (len(words & _WORDS.get(code, frozenset())), languages.get(code, 0), code),
    )
