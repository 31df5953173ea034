"""Rewrites a question's misspelt words and acronyms, after a first ranking has shown the need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import regex

from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest
from retrieval.analysis import UNDETERMINED, index_terms
from retrieval.evidence import Question
from retrieval.query import Passage, RetrievalQuery
from retrieval.understanding import acronyms, compounds, phrases, spelling
from retrieval.understanding.vocabulary import Change, Vocabulary

if TYPE_CHECKING:
    from retrieval.ranking import Ranking

# A pasted text is no question, and each unknown word costs a look-up.
_LONGEST_QUESTION = 400
_MOST_UNKNOWN = 4
# A longer question finds its passages by its other words, and a second spelling only skews it.
_MOST_TERMS_TO_WIDEN = 5
# Not a part of a code, an address or a contraction.
_WORD = regex.compile(r"(?<![\w@/\\'’]|\w[.-])\p{L}++(?![\w@/\\]|[.-]\w|['’](?!s\b)\w)")


@dataclass(frozen=True)
class Restatement:
    text: str
    changes: Mapping[str, str]
    """For each word or phrase that was typed, what was put in its place or beside it."""
    sensitivity: Sensitivity
    """The highest class of the documents that its new words come from."""


def restate(tx: MemberTx, query: RetrievalQuery, ranking: "Ranking") -> Restatement | None:
    """Return the question in the documents' words, or None if it is best left as it is."""
    text, corpus = query.text, ranking.corpus
    if len(text) > _LONGEST_QUESTION or not corpus.passages:
        return None
    vocabulary = Vocabulary(tx, query, corpus.languages, ranking.terms, ranking.admitted)
    best = ranking.passages[: acronyms.PASSAGES_READ]
    unquoted = phrases.without_phrases(text)
    words = list(dict.fromkeys(_WORD.findall(unquoted, concurrent=False)))
    changes: list[Change] = []
    if len(ranking.question.terms) <= _MOST_TERMS_TO_WIDEN:
        others = (*acronyms.defined(unquoted, words, best), *compounds.joined(unquoted, best))
        changes += [one for one in others if _finds_more(one, ranking.question, best)]
    # A question in a language that the workspace lacks is not misspelt.
    if ranking.question.language in (UNDETERMINED, *corpus.languages) or (
        ranking.question.language == "en" and UNDETERMINED in corpus.languages
    ):
        doubtful = [
            w for w in words if acronyms.may_be_one(w, text) or spelling.may_be_wrong(w, text)
        ]
        for word in [word for word in doubtful if not vocabulary.has(word)][:_MOST_UNKNOWN]:
            change = acronyms.spelt_out(word, text, vocabulary, best) or compounds.split(word, best)
            changes += filter(None, [change or spelling.corrected(word, text, vocabulary, best)])
    if not changes:
        return None
    replacements = {change.typed: change.meant for change in changes}
    typed = regex.compile(r"\b\L<typed>\b", typed=list(replacements))
    restated = typed.sub(lambda match: replacements[match[0]], text)
    return Restatement(
        restated,
        {change.typed: change.added for change in changes},
        highest(change.sensitivity for change in changes),
    )


def _finds_more(change: Change, question: Question, best: Sequence[Passage]) -> bool:
    """Say whether the question's other words are best met where only the added form is used."""
    typed, added = (
        regex.compile(rf"\b{regex.escape(form)}", regex.I) for form in (change.typed, change.added)
    )
    matched: dict[bool, list[int]] = {True: [], False: []}
    for passage in best:
        text = " ".join(passage.indexed_text.split())
        if (has_typed := bool(typed.search(text))) or added.search(text):
            terms = set(index_terms(text, passage.language))
            terms -= set(index_terms(change.typed, passage.language))
            matched[has_typed].append(sum(bool(term.forms & terms) for term in question.terms))
    return max(matched[False], default=-1) > max(matched[True], default=-1)
