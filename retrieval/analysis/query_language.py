"""Which of a workspace's languages a query may be in.

A query is too short for `detect_language`, but its script and its stop words narrow the choice.
"""

from collections.abc import Mapping

import regex

from retrieval.analysis.language import UNDETERMINED
from retrieval.analysis.stop_words import language_by_stop_words

_NOT_LATIN = frozenset(
    """am ar as ba be bg bn dz el fa gu he hi hy ja ka kk km kn ko ky lo mk ml mn mr my ne or pa ps
    ru sa si ta te tg th tt ug uk ur yi zh""".split()  # noqa: SIM905
)
_OTHER_SCRIPT = regex.compile(r"[\p{L}--[\p{Latin}\p{Common}]]{2}|\p{Han}", regex.V1)


def is_latin(text: str) -> bool:
    """Say whether every word is in Latin script. A lone Greek letter is a symbol, not a word."""
    return not _OTHER_SCRIPT.search(text, concurrent=False)


def possible_languages(query: str, languages: Mapping[str, int]) -> dict[str, float]:
    """Return the likelihood of each language. They add up to one."""
    latin = is_latin(query)
    counts = {
        language: count
        for language, count in languages.items()
        if count > 0 and language != UNDETERMINED and (language not in _NOT_LATIN) == latin
    }
    if (language := language_by_stop_words(query, counts)) and (latin or language in counts):
        return {language: 1.0}
    total = sum(counts.values())
    return {language: count / total for language, count in counts.items()} or {UNDETERMINED: 1.0}
