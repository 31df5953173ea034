"""Rewrites a question's misspelt words and acronyms, after a first ranking has shown the need."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import regex

from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest
from retrieval.analysis import UNDETERMINED
from retrieval.query import RetrievalQuery
from retrieval.understanding import acronyms, compounds, phrases, spelling
from retrieval.understanding.vocabulary import Change, Vocabulary

if TYPE_CHECKING:
    from retrieval.ranking import Ranking

# A pasted text is no question, and each unknown word costs a look-up.
_LONGEST_QUESTION = 400
_MOST_UNKNOWN = 4
# Not a part of a code, an address or a contraction.
_WORD = regex.compile(r"(?<![\w@/\\'’]|\w[.-])\p{L}++(?![\w@/\\]|[.-]\w|['’](?!s\b)\w)")


@dataclass(frozen=True)
class Restatement:
    text: str
    changes: Mapping[str, str]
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
    changes: list[Change] = [
        *acronyms.defined(unquoted, words, best),
        *compounds.joined(unquoted, best),
    ]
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
    return Restatement(restated, replacements, highest(change.sensitivity for change in changes))
