"""Which of a workspace's languages a query may be in.

A query is too short for `detect_language`, but its script and its stop words narrow the choice.
"""

from collections.abc import Mapping, Set

import regex

from infra.models.local.word_pieces import is_common_word
from retrieval.analysis.language import UNDETERMINED
from retrieval.analysis.stop_words import any_language, language_by_stop_words

_NOT_LATIN = frozenset(
    """am ar as ba be bg bn dz el fa gu he hi hy ja ka kk km kn ko ky lo mk ml mn mr my ne or pa ps
    ru sa si ta te tg th tt ug uk ur yi zh""".split()  # noqa: SIM905
)
_OTHER_SCRIPT = regex.compile(r"[\p{L}--[\p{Latin}\p{Common}]]{2}|\p{Han}", regex.V1)
_WORD = regex.compile(r"\p{L}{2,}")
# Each script's commonest language, and its others. Japanese comes first, as it uses Han too.
_SCRIPTS = [
    (regex.compile(pattern), languages.split())
    for pattern, languages in (
        (r"[\p{Hiragana}\p{Katakana}]", "ja"),
        (r"\p{Hangul}", "ko"),
        (r"\p{Han}", "zh ja"),
        (r"\p{Cyrillic}", "ru uk bg sr mk be kk ky mn"),
        (r"\p{Arabic}", "ar fa ur ps"),
        (r"\p{Greek}", "el"),
        (r"\p{Hebrew}", "he yi"),
        (r"\p{Devanagari}", "hi mr ne"),
        (r"\p{Thai}", "th"),
    )
]
_LEAST_ENGLISH_SHARE = 0.5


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


def question_language(query: str, languages: Mapping[str, int]) -> str:
    """Return the query's language, which the workspace need not have, or `UNDETERMINED`."""
    if not is_latin(query):
        written = next((some for script, some in _SCRIPTS if script.search(query)), [UNDETERMINED])
        return max(written, key=lambda language: languages.get(language, 0))
    voted = language_by_stop_words(query, languages)
    voted = any_language(query) if voted in (None, "en") else voted
    if voted and voted != "en" and voted in languages:
        return voted
    # One stop word, or two short ones, can belong to several languages.
    words = _WORD.findall(query.lower(), concurrent=False)
    english = sum(map(is_common_word, words)) / len(words) if words else 0.0
    if voted and voted != "en":
        return voted if english < 1 else "en"
    is_english = english >= _LEAST_ENGLISH_SHARE or (voted and query.isascii())
    return "en" if is_english else UNDETERMINED


def covers(known: Set[str] | None, language: str) -> bool:
    """Say whether a model of these languages, or of unknown ones, is to be tried on this one."""
    return known is None or language in known
