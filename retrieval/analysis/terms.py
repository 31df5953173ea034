"""The terms stored for a passage."""

from functools import lru_cache

from retrieval.analysis.folding import fold_accents, fold_case
from retrieval.analysis.stemming import stem, stemming_language
from retrieval.analysis.tokens import Kind, Token, tokens

# Terms are index keys, which the database limits in size. Longer ones match by their beginning.
_LONGEST_TOKEN = 64


def index_terms(text: str, language: str) -> list[str]:
    """Return the text's terms, with repeats.

    Stop words are among them. Only queries drop those, so "The Who" can be found, and the lists
    can change without anything being indexed again.
    """
    language = stemming_language(language)
    return [
        term
        for word, kind in tokens(text)
        for term in _stored_terms(word[:_LONGEST_TOKEN], kind, language)
    ]


def term_of(token: Token, language: str) -> str:
    """Return the term that finds this token. `language` comes from `stemming_language`."""
    text = fold_case(token.text[:_LONGEST_TOKEN])
    if token.kind in (Kind.WORD, Kind.JOINED):
        return stem(text, language)
    return fold_accents(text)


@lru_cache(maxsize=20_000)
def _stored_terms(text: str, kind: Kind, language: str) -> tuple[str, ...]:
    term = term_of(Token(text, kind), language)
    # Typed without its accents, a word may stem differently: "securite" must find "sécurité".
    unaccented = term_of(Token(fold_accents(fold_case(text)), kind), language)
    return (term,) if unaccented == term else (term, unaccented)
