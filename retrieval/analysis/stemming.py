"""Snowball stems, marked with their language."""

import threading

import Stemmer

from retrieval.analysis.folding import fold_accents

_FALLBACK = "en"
_STEMMED = frozenset(
    "ar ca cs da de el en eo es et eu fa fi fr ga hi hu hy id it lt ne nl no pl pt ro ru sr st "  # noqa: SIM905
    "sv ta tr yi".split()
)
_BORROWED = {"bs": "sr", "hr": "sr", "ms": "id", "nb": "no", "nn": "no"}


class _ThreadStemmers(threading.local):
    """A stemmer keeps its state between calls, so no two threads may share one."""

    def __init__(self) -> None:
        self.by_language: dict[str, Stemmer.Stemmer] = {}


_stemmers = _ThreadStemmers()


def stemming_language(language: str) -> str:
    """Name the stemmer for a language.

    English stands in where there is none: it leaves other scripts alone, and the Latin words in
    a Chinese passage or a bare table are most often English.
    """
    return language if language in _STEMMED else _BORROWED.get(language, _FALLBACK)


def stem(word: str, language: str) -> str:
    """Return the term for a case-folded word. `language` comes from `stemming_language`.

    The mark keeps one language's stems from matching another's words: a single French passage
    must not make "porter" find every English "port".
    """
    stemmer = _stemmers.by_language.get(language)
    if stemmer is None:
        stemmer = _stemmers.by_language[language] = Stemmer.Stemmer(language, 0)
    if language == _FALLBACK:
        return str(stemmer.stemWord(fold_accents(word)))
    # Other languages' suffix rules are written with their accents, so those go last.
    return f"{language}:{fold_accents(stemmer.stemWord(word) or word)}"
