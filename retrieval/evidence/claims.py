"""Checks a model's answer, claim by claim, against the passages that it cites."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from infra.models.embedding import Vectors
from retrieval.analysis import UNDETERMINED
from retrieval.analysis.stop_words import language_by_stop_words
from retrieval.evidence.quotes import Sentence
from retrieval.evidence.statements import statements
from retrieval.evidence.types import Candidate
from retrieval.evidence.verification import Verifier

Embed = Callable[[Sequence[str]], Vectors]

_COMMON_LANGUAGES = ("de", "es", "fr", "it", "nl", "pt", "ru")
_LANGUAGE_SAMPLE = 2000


@dataclass(frozen=True)
class Support:
    marker: int
    start: int
    end: int
    """Offsets into the text of the passage with this marker."""


@dataclass(frozen=True)
class Claim:
    start: int
    end: int
    """Offsets into the answer, with the claim's markers."""
    markers: Sequence[int]
    """Those that the model put on it."""
    support: Sequence[Support]
    """Empty when nothing supports it."""


def check_claims(
    answer: str, evidence: Mapping[int, Candidate], embed: Embed | None
) -> list[Claim]:
    language = _language(answer, evidence)
    found = statements(answer, evidence, language)
    if not found:
        return []
    verifier = Verifier(evidence, language, embed)
    claims = []
    for index, statement in enumerate(found):
        neighbours = " ".join(other.text for other in found[max(index - 1, 0) : index + 2])
        quoted = verifier.support(
            statement.text, statement.markers or statement.closing, neighbours
        )
        support = _joined(quoted, evidence)
        claims.append(Claim(statement.start, statement.end, statement.markers, support))
    return claims


def _language(answer: str, evidence: Mapping[int, Candidate]) -> str:
    """Go by stop words, because `detect_language` loads a model that only ingestion needs."""
    counts = Counter(passage.language for passage in evidence.values())
    languages = dict.fromkeys(_COMMON_LANGUAGES, 0) | {"en": 1} | dict(counts + counts)
    return language_by_stop_words(answer[:_LANGUAGE_SAMPLE], languages) or UNDETERMINED


def _joined(sentences: Sequence[Sentence], evidence: Mapping[int, Candidate]) -> list[Support]:
    support: list[Support] = []
    for marker, start, end in sorted({(s.marker, s.start, s.end) for s in sentences}):
        last = support[-1] if support else None
        if last and last.marker == marker and not evidence[marker].text[last.end : start].strip():
            start = support.pop().start
        support.append(Support(marker, start, end))
    return support
