"""Chooses the sentences that answer a question."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from retrieval.analysis import index_terms
from retrieval.analysis.codes import code_numbers
from retrieval.evidence.context import in_context
from retrieval.evidence.coverage import Wording
from retrieval.evidence.quotable import quotable_spans
from retrieval.evidence.support import WORDS_ALONE, WORDS_BESIDE_COSINE, Assessment, assess
from retrieval.evidence.types import Candidate, Extract, Question, Similarities

_MOST_EXTRACTS = 3
_MOST_EMBEDDED = 16
_RUNNER_UP_MARGIN = 0.3
# A sentence often leaves its subject to the heading or to the sentence before it.
_NEARBY_CREDIT = 0.5
_UNRELATED_COSINE = 0.2
# A fragment made only of the question's own words matches perfectly and says nothing.
_ECHO_PENALTY = 1.0
# A sentence with none of a follow-up's own words must be this close to it in meaning.
_PARAPHRASE_COSINE = 0.3


@dataclass
class _Sentence:
    extract: Extract
    text: str
    terms: frozenset[str]
    heading: frozenset[str]
    passage: Assessment
    share: float
    echo: bool
    cosine: float | None = None

    def score(self) -> float:
        """Add the sentence's own match to its passage's."""
        passage = self.passage
        if passage.cosine is None:
            own = WORDS_ALONE * self.share
        else:
            cosine = passage.cosine if self.cosine is None else self.cosine
            own = WORDS_BESIDE_COSINE * self.share + cosine - _UNRELATED_COSINE
        return own + passage.support() - _ECHO_PENALTY * self.echo


def best_extracts(
    question: Question,
    candidates: Sequence[Candidate],
    similarities: Similarities | None,
    *,
    calibrated: bool,
    own_similarities: Similarities | None = None,
) -> list[Extract]:
    """Return the best one to three sentences, best first, or none when nothing answers.

    `similarities` is called once at most, and never with the text of a candidate that has no
    vector, which may be above the embedding provider's ceiling. The same holds for
    `own_similarities`, which compares with a follow-up's own words, without what it follows.
    """
    if _asks_for_unknown_code(question):
        return []
    sentences = list(_sentences(in_context(question), candidates, calibrated=calibrated))
    if similarities is not None:
        sentences = _with_cosines(sentences, similarities)
    if question.follows and question.terms:
        sentences = _addressing(question, sentences, own_similarities)
    supported = {
        sentence.extract.candidate
        for sentence in sentences
        if sentence.passage.support(sentence.cosine) >= 0
    }
    # Borrowed words lift every sentence on the subject, which narrows the gaps between them.
    margin = _RUNNER_UP_MARGIN / 2 if question.follows else _RUNNER_UP_MARGIN
    return _best([s for s in sentences if s.extract.candidate in supported], margin)


def _asks_for_unknown_code(question: Question) -> bool:
    """A sentence about PPR-1000 looks like a fine answer about PPR-9999, and is a wrong one."""
    numbers = code_numbers(question.text)
    absent = {form for term in question.terms if not term.document_frequency for form in term.forms}
    return bool(numbers) and numbers <= absent


def _sentences(
    question: Question, candidates: Sequence[Candidate], *, calibrated: bool
) -> Iterator[_Sentence]:
    wording = Wording(question)
    for index, candidate in enumerate(candidates):
        passage = assess(question, wording, candidate, calibrated=calibrated)
        heading = frozenset(index_terms(candidate.context, candidate.language))
        context = wording.matches(heading)
        asked = set(index_terms(question.text, candidate.language))
        previous = [0.0] * len(context)
        for start, end in quotable_spans(candidate):
            text = candidate.text[start:end]
            terms = frozenset(index_terms(text, candidate.language))
            own = wording.matches(terms)
            matches = [
                max(here, _NEARBY_CREDIT * max(above, before))
                for here, above, before in zip(own, context, previous, strict=True)
            ]
            share, echo = wording.share(matches), terms <= asked
            yield _Sentence(Extract(index, start, end), text, terms, heading, passage, share, echo)
            previous = own


def _with_cosines(sentences: list[_Sentence], similarities: Similarities) -> list[_Sentence]:
    """Embed the most promising of the sentences that the model can judge, and drop its others."""
    judged = [sentence for sentence in sentences if sentence.passage.cosine is not None]
    shortlist = sorted(judged, key=_Sentence.score, reverse=True)[:_MOST_EMBEDDED]
    if shortlist:
        cosines = similarities([sentence.text for sentence in shortlist])
        for sentence, cosine in zip(shortlist, cosines, strict=True):
            sentence.cosine = float(cosine)
    return shortlist + [sentence for sentence in sentences if sentence.passage.cosine is None]


def _addressing(
    question: Question, sentences: list[_Sentence], similarities: Similarities | None
) -> list[_Sentence]:
    """Drop what answers only the earlier question."""
    wording = Wording(question)
    kept = [s for s in sentences if any(wording.matches(s.terms | s.heading))]
    others = [
        s
        for s in sentences
        if s.cosine is not None and s not in kept and s.text not in question.said
    ]
    if similarities and others:
        cosines = similarities([sentence.text for sentence in others])
        kept += [s for s, c in zip(others, cosines, strict=True) if c >= _PARAPHRASE_COSINE]
    return kept


def _best(sentences: list[_Sentence], margin: float) -> list[Extract]:
    chosen: list[_Sentence] = []
    for sentence in sorted(sentences, key=_Sentence.score, reverse=True):
        if chosen and sentence.score() < chosen[0].score() - margin:
            break
        if not any(sentence.terms == other.terms for other in chosen):
            chosen.append(sentence)
    return [sentence.extract for sentence in chosen[:_MOST_EXTRACTS]]
