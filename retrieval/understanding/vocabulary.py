"""The words of the passages that a query may return."""

from collections import Counter
from collections.abc import Iterable, Set
from dataclasses import dataclass

from policy.scope import MemberTx
from policy.sensitivity import Sensitivity
from retrieval import access, passages, postings
from retrieval.analysis import query_terms
from retrieval.analysis.stemming import stemming_language
from retrieval.keyword import Terms
from retrieval.query import Passage, RetrievalQuery

_MOST_LANGUAGES = 3
_MOST_COUNTED = 50


@dataclass(frozen=True)
class Change:
    typed: str
    added: str
    sensitivity: Sensitivity
    """The class of the passage that `added` was found in."""
    replaces: bool = False

    @property
    def meant(self) -> str:
        return self.added if self.replaces else f"{self.typed} ({self.added})"


@dataclass(frozen=True)
class Sighting:
    """A term's use in readable passages."""

    passage: Passage
    count: int
    is_candidate: bool
    """One of them was a candidate for the question as it was typed."""


@dataclass(frozen=True)
class Vocabulary:
    tx: MemberTx
    query: RetrievalQuery
    languages: Counter[str]
    terms: Terms
    candidates: Set[int]
    """Passages that are already known to pass."""

    @property
    def stemmers(self) -> set[str]:
        commonest = self.languages.most_common(_MOST_LANGUAGES)
        return {stemming_language(language) for language, _ in commonest}

    def has(self, word: str) -> bool:
        """Say whether a word of the query is in any readable passage. A stop word always is."""
        forms = {form for term in query_terms(word, self.languages) for form in term.forms}
        asked = forms & {form for term in self.terms.questions[0].terms for form in term.forms}
        keys = self.terms.keys_of(asked)
        return (
            not asked
            or not self.candidates.isdisjoint(keys)
            or bool(access.readable_among(self.tx, self.query, keys, 1))
        )

    def find(self, terms: Iterable[str]) -> dict[str, Sighting]:
        """Return those of the index's terms that a readable passage has."""
        hashes = {postings.term_hash(term): term for term in terms}
        read = postings.read(self.tx, list(hashes), current_only=self.query.current_only)
        found = {}
        for hashed, hits in read.items():
            keys = sorted(hits["key"].tolist(), key=lambda key: key not in self.candidates)
            readable = access.readable_among(self.tx, self.query, keys, _MOST_COUNTED)
            for passage in passages.in_order(self.tx, [(key, 0) for key in readable[:1]], None, 1):
                is_candidate = passage.key in self.candidates
                found[hashes[hashed]] = Sighting(passage, len(readable), is_candidate)
        return found
