"""Corrects a word that no readable passage has to one that some do.

The index keeps only hashes of stems, so the likely slips of a word are looked up one by one.
"""

from collections.abc import Iterator, Sequence
from string import ascii_lowercase

import regex
from rapidfuzz.distance import OSA

from infra.models.local.word_pieces import has_word_list, is_common_word
from retrieval.analysis.folding import fold_accents, fold_case
from retrieval.analysis.stemming import stem
from retrieval.query import Passage
from retrieval.understanding.vocabulary import Change, Sighting, Vocabulary

_SHORTEST, _LONGEST = 4, 24
_SHORTEST_WITH_TWO_SLIPS = 8
# Jansen is not a misspelt Jensen.
_SHORTEST_NAME = 7
_VOWELS = "aeiou"
_WORD = regex.compile(r"\p{L}{3,}")
_ENDING = regex.compile(r"(?:e?s|e?d|ing|ly)$")
_CYRILLIC = "абвгдежзийклмнопрстуфхцчшщъыьэюя"
_ALPHABETIC = regex.compile(r"\p{Latin}+|\p{Cyrillic}+")


def may_be_wrong(word: str, question: str) -> bool:
    """A real word that the documents lack is not a slip: "dress" must not become "dross"."""
    is_name = word[0].isupper() and not (question.startswith(word) or question.isupper())
    if not (_SHORTEST_NAME if is_name else _SHORTEST) <= len(word) <= _LONGEST:
        return False
    # Capitals inside a word mark a term of art, such as mRNA.
    if not (has_word_list() and (word[1:].islower() or question.isupper())):
        return False
    folded = fold_case(word)
    return bool(_ALPHABETIC.fullmatch(word)) and not any(map(is_common_word, _bases(folded)))


def _bases(word: str) -> set[str]:
    """Return the word, and what it may be an inflection of."""
    ending = _ENDING.search(word)
    base = word[: ending.start()] if ending else word
    return {word, word.removesuffix("s"), *([base, base + "e"] if len(base) >= _SHORTEST else ())}


def corrected(
    word: str, question: str, vocabulary: Vocabulary, best: Sequence[Passage]
) -> Change | None:
    """Return the nearest word, and of equally near ones the one that fits the question best."""
    if not may_be_wrong(word, question):
        return None
    typed = fold_accents(fold_case(word))
    most = 2 if len(typed) >= _SHORTEST_WITH_TWO_SLIPS else 1
    seen = {w for passage in best for w in _words(passage) if _is_near(typed, w, most)}
    guesses: dict[str, set[str]] = {}
    for guess in {*_slips(typed, most), *seen}:
        for language in vocabulary.stemmers:
            guesses.setdefault(stem(guess, language), set()).add(guess)
    options = [
        (_cost(typed, meant), not sighting.is_candidate, -sighting.count, meant, sighting)
        for term, sighting in vocabulary.find(guesses).items()
        for meant in _real_words(term, guesses[term], sighting, vocabulary)
        if _is_near(typed, meant, most)
    ]
    if not options:
        return None
    *_, meant, sighting = min(options, key=lambda option: option[:4])
    shown = meant.capitalize() if word.istitle() else meant
    return Change(word, shown, sighting.passage.sensitivity, replaces=True)


def _real_words(term: str, guesses: set[str], sighting: Sighting, known: Vocabulary) -> set[str]:
    """Many strings share a stem. Only those that are in the passage or the word list are words."""
    used = {
        word
        for word in _words(sighting.passage)
        if any(stem(word, language) == term for language in known.stemmers)
    }
    return used | set(filter(is_common_word, guesses))


def _words(passage: Passage) -> set[str]:
    return set(_WORD.findall(fold_case(passage.indexed_text), concurrent=False))


def _is_near(typed: str, word: str, most: int) -> bool:
    """People seldom get the first letter wrong, unless they swap it with the second."""
    word = fold_accents(word)
    starts_alike = word[0] == typed[0] or word[:2] == typed[1::-1]
    return starts_alike and 0 < OSA.distance(typed, word, score_cutoff=most) <= most


def _cost(typed: str, word: str) -> tuple[int, bool]:
    """A slip that keeps the consonants, or only reorders the letters, is the likelier."""
    word = fold_accents(word)
    is_usual = _skeleton(typed) == _skeleton(word) or sorted(typed) == sorted(word)
    return OSA.distance(typed, word), not is_usual


def _skeleton(word: str) -> str:
    return regex.sub(r"(.)\1+", r"\1", regex.sub(f"[{_VOWELS}]", "", word))


def _slips(word: str, most: int) -> set[str]:
    """Return all strings one slip away and, if two are allowed, those two usual slips away."""
    letters = ascii_lowercase if word.isascii() else _CYRILLIC
    found = {word[1] + word[0] + word[2:]}
    for at in range(1, len(word) + 1):
        head, tail = word[:at], word[at:]
        found |= {head + tail[1:], head + tail[1:2] + tail[:1] + tail[2:]}
        found |= {head + letter + rest for letter in letters for rest in (tail, tail[1:])}
    if most > 1:
        found |= {twice for once in _usual_slips(word) for twice in _usual_slips(once)}
    return found - {word}


def _usual_slips(word: str) -> Iterator[str]:
    """Yield the word with another vowel, or with a consonant doubled or made single."""
    for at in range(1, len(word)):
        if word[at] in _VOWELS:
            yield from (word[:at] + vowel + word[at + 1 :] for vowel in _VOWELS)
        else:
            yield word[:at] + ("" if word[at] == word[at - 1] else word[at] * 2) + word[at + 1 :]
