"""Finds the words of a query that say what it is about."""

import tomllib
from collections.abc import Mapping, Sequence
from functools import lru_cache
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
    r"\b\L<idioms>\b|\L<phrases>",
    regex.IGNORECASE,
    idioms=[idiom for idioms in _LISTS["idioms"].values() for idiom in idioms],
    phrases=normalize(" ".join(_LISTS["phrases"].values())).split(),
)
# One search asks about its query several times.
_QUERIES_AT_ONCE = 32


def content_tokens(text: str, languages: Mapping[str, int]) -> Sequence[Token]:
    """Return the tokens that are not stop words in the query's own language.

    One list alone applies: "war" and "die" are stop words in German, but not in English.
    """
    return _content_tokens(text, language_by_stop_words(text, languages) or "")


@lru_cache(maxsize=_QUERIES_AT_ONCE)
def _folded_words(text: str) -> frozenset[str]:
    return frozenset(fold_case(token.text) for token in tokens(text))


@lru_cache(maxsize=_QUERIES_AT_ONCE)
def _content_tokens(text: str, language: str) -> Sequence[Token]:
    stop_words = _WORDS.get(language, frozenset())
    shouted = text.isupper()
    return [
        token
        for token in tokens(_PHRASES.sub(" ", normalize(text), concurrent=False))
        if fold_case(token.text) not in stop_words or (_is_acronym(token) and not shouted)
    ]


def language_by_stop_words(text: str, languages: Mapping[str, int]) -> str | None:
    """Return the language with most stop words in the text, among these and English.

    A language that few passages use needs more than one word in its favour.
    """
    words = _folded_words(text)
    commonest = max(languages.values(), default=0)
    votes = [
        (hits, languages.get(language, 0), language)
        for language in {*languages, "en"} & _WORDS.keys()
        if (hits := len(words & _WORDS[language])) > 1
        or (hits and (language == "en" or languages[language] == commonest))
    ]
    return max(votes)[2] if votes else None


def any_language(text: str) -> str | None:
    """A guess for a sentence or two, which needs no model. English wins a tie."""
    return language_by_stop_words(text, dict.fromkeys(_WORDS, 1) | {"en": 2})


def is_english_stop_word(word: str) -> bool:
    return word in _WORDS["en"]


def _is_acronym(token: Token) -> bool:
    return token.kind is Kind.WORD and len(token.text) > 1 and token.text.isupper()
