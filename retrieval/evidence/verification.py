"""Decides which sentences of the evidence, if any, support a statement."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence

from infra.models.embedding import Vectors
from retrieval.analysis import UNDETERMINED
from retrieval.analysis.query_language import is_latin
from retrieval.evidence.quotes import Quote, Sentence, Source, best_quote
from retrieval.evidence.reading import Reading, read
from retrieval.evidence.types import Candidate

# Shares of a claim's wording. Between the first two, meaning decides if it can.
SURE = 0.7
HOPELESS = 0.2
WORDS_ALONE = 0.5
WITH_MEANING = 1.1
"""For the share plus the cosine."""
UNCITED = 0.1
"""Added to each bar: among many passages, one matches by chance more easily."""

_MOST_EMBEDDED = 40
_MOST_COMPARISONS = 400_000
_COST_OF_READING = 30
_LONGEST_CLAIM = 2000
_OTHER_PASSAGES = 3
_OPENING_SENTENCES = 3


class Verifier:
    def __init__(
        self,
        evidence: Mapping[int, Candidate],
        language: str,
        embed: Callable[[Sequence[str]], Vectors] | None,
    ) -> None:
        self._language = language
        self._embed = embed if language in ("en", UNDETERMINED) else None
        self._vectors: dict[str, Vectors] = {}
        self._comparisons = 0
        self._sources = {key: Source(key, passage, language) for key, passage in evidence.items()}
        self._names = {name for source in self._sources.values() for name in source.names}
        self._holders: dict[str, list[int]] = defaultdict(list)
        for marker, source in self._sources.items():
            for term in source.terms:
                self._holders[term].append(marker)

    def support(self, text: str, markers: Sequence[int], neighbours: str) -> Sequence[Sentence]:
        """Return nothing, too, once the answer has used up its allowance of work."""
        if self._comparisons > _MOST_COMPARISONS:
            return []
        self._comparisons += _COST_OF_READING
        text = text[:_LONGEST_CLAIM]
        claim = read(text, self._language)
        claim.names |= claim.openers & self._names
        cited = [self._sources[marker] for marker in markers]
        if not claim.words and not claim.figures:
            return self._for_verdict(read(neighbours[:_LONGEST_CLAIM], self._language), cited)
        quote = self._quote(claim, cited)
        if self._holds(text, quote, 0):
            return [*quote.sentences, *self._seconding(claim, quote, cited)]
        foreign = [source for source in cited if self._is_foreign(text, source)]
        if sentences := self._across_languages(claim, foreign):
            return sentences
        holders = Counter(
            marker
            for term in [*claim.words, *sorted(claim.figures)]
            for marker in self._holders[term]
        )
        others = [self._sources[marker] for marker, _ in holders.most_common(_OTHER_PASSAGES)]
        quotes = [self._quote(claim, [source]) for source in others]
        quote = max(quotes, key=lambda q: (q.consistent, q.share), default=quote)
        return quote.sentences if self._holds(text, quote, UNCITED) else []

    def _quote(self, claim: Reading, sources: Sequence[Source]) -> Quote:
        self._comparisons += 5 + sum(len(source.sentences) for source in sources)
        return best_quote(claim, sources)

    def _holds(self, text: str, quote: Quote, margin: float) -> bool:
        share = quote.share - margin
        if not quote.consistent or share < HOPELESS:
            return False
        if share >= SURE:
            return True
        cosine = self._cosine(text, quote.sentences)
        return share >= WORDS_ALONE if cosine is None else share + cosine >= WITH_MEANING + margin

    def _cosine(self, text: str, sentences: Sequence[Sentence]) -> float | None:
        quoted = " ".join(
            self._sources[s.marker].candidate.text[s.start : s.end] for s in sentences
        )
        new = [part for part in dict.fromkeys((text, quoted)) if part not in self._vectors]
        if not self._embed or len(self._vectors) + len(new) > _MOST_EMBEDDED or not is_latin(text):
            return None
        if new:
            encodable = [part.encode(errors="replace").decode() for part in new]
            self._vectors.update(zip(new, self._embed(encodable), strict=True))
        return float(self._vectors[text] @ self._vectors[quoted])

    def _seconding(self, claim: Reading, quote: Quote, cited: Sequence[Source]) -> list[Sentence]:
        """Keep the other citations that would do alone."""
        used = [self._sources[sentence.marker] for sentence in quote.sentences]
        quotes = [self._quote(claim, [source]) for source in cited if source not in used]
        return [s for q in quotes if q.consistent and q.share >= WORDS_ALONE for s in q.sentences]

    def _for_verdict(self, neighbours: Reading, cited: Sequence[Source]) -> Sequence[Sentence]:
        """A bare "Yes" cannot be checked without its question, so its citations stand."""
        return [
            sentence
            for source in cited
            for sentence in self._quote(neighbours, [source]).sentences
            or source.sentences[:_OPENING_SENTENCES]
        ]

    def _is_foreign(self, text: str, source: Source) -> bool:
        language = source.candidate.language
        if self._language == UNDETERMINED:
            return _mostly_latin(text) != _mostly_latin(source.candidate.text[:_LONGEST_CLAIM])
        return language not in (self._language, UNDETERMINED)

    def _across_languages(self, claim: Reading, sources: Sequence[Source]) -> Sequence[Sentence]:
        """Only figures and names survive translation, and names not always."""
        if not sources:
            return []
        names = {n for n in claim.names | claim.openers if any(n in s.terms for s in sources)}
        anchors = Reading(words=dict.fromkeys(names, 1.0), figures=claim.figures)
        quote = self._quote(anchors, sources)
        return quote.sentences if quote.consistent else []


def _mostly_latin(text: str) -> bool:
    letters = [character for character in text if character.isalpha()]
    return 2 * sum(letter < "\u0250" for letter in letters) > len(letters)
