"""The terms that a query searches for."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import sqrt

from retrieval.analysis.codes import is_code
from retrieval.analysis.stemming import stemming_language
from retrieval.analysis.stop_words import content_tokens
from retrieval.analysis.terms import term_of
from retrieval.analysis.tokens import Kind, Token, tokens

MAX_QUERY_TERMS = 96

# A single character says less than a pair, and a closed-up word repeats its parts.
_WEIGHTS = {Kind.CHARACTER: 0.5, Kind.JOINED: 0.5}
_CODE_WEIGHT = 2.0


@dataclass(frozen=True)
class QueryTerm:
    forms: frozenset[str]
    """One word, as each of the workspace's languages stores it."""

    weight: float


def query_terms(text: str, languages: Mapping[str, int]) -> list[QueryTerm]:
    """Return the query's terms, heaviest first. No form is in two of them.

    `languages` must name every language given to `index_terms`, with its passage count: passages
    in a language left out are found by numbers and identifiers at most.
    """
    stemmers = {stemming_language(language) for language in languages or ["en"]}
    found: list[tuple[Token, set[str]]] = []
    owners: dict[str, int] = {}
    repeats: dict[int, int] = {}
    for token in content_tokens(text, languages) or tokens(text):
        forms = {term_of(token, language) for language in stemmers}
        owner = min((owners[form] for form in forms if form in owners), default=len(found))
        if owner == len(found):
            found.append((token, set()))
        found[owner][1].update(form for form in forms if owners.setdefault(form, owner) == owner)
        repeats[owner] = repeats.get(owner, 0) + 1
    terms = [
        (token, QueryTerm(frozenset(forms), _weight(token) * sqrt(repeats[index])))
        for index, (token, forms) in enumerate(found)
    ]
    # Without the workspace's statistics, length is the best sign that a word is rare.
    terms.sort(key=lambda t: (t[0].kind is not Kind.IDENTIFIER, -t[1].weight, -len(t[0].text)))
    return [term for _, term in terms[:MAX_QUERY_TERMS]]


def _weight(token: Token) -> float:
    return _CODE_WEIGHT if is_code(token) else _WEIGHTS.get(token.kind, 1.0)
