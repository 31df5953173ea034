"""Joins an acronym with the words that it stands for, when the question has only one of them."""

from collections.abc import Iterator, Sequence

import regex

from infra.models.local.word_pieces import has_word_list, is_common_word
from retrieval.analysis import initials
from retrieval.query import Passage
from retrieval.understanding.vocabulary import Change, Vocabulary

PASSAGES_READ = 10
# Three ordinary words match an acronym by chance in about one passage in a hundred.
_PASSAGES_GUESSED_FROM = 5
_SHORTEST_GUESSED = 3
_IN_CAPITALS = regex.compile(rf"\b[A-Z]{{{_SHORTEST_GUESSED},{initials.LONGEST}}}\b")
_IN_BRACKETS = regex.compile(rf"\(([A-Z]{{{initials.SHORTEST},{initials.LONGEST}}})s?\)")
_LOOK_BACK = 100


def may_be_one(word: str, question: str) -> bool:
    """People type acronyms in lower case too, but those are then not words."""
    letters = _letters(word)
    if not (letters.isascii() and initials.SHORTEST <= len(letters) <= initials.LONGEST):
        return False
    if letters.isupper() and not question.isupper():
        return True
    return (
        len(letters) >= _SHORTEST_GUESSED and has_word_list() and not is_common_word(word.lower())
    )


def _letters(word: str) -> str:
    return word.removesuffix("s") if word[:-1].isupper() else word


def defined(question: str, words: Sequence[str], best: Sequence[Passage]) -> Iterator[Change]:
    """Yield the other half of what the best passages define, as in "paid time off (PTO)".

    An acronym in the very best needs no definition, if the question spells it out.
    """
    typed = {_letters(word).upper(): word for word in words if may_be_one(word, question)}
    asked, done = question.casefold(), set[str]()
    for place, passage in enumerate(best):
        for acronym, long_form in _definitions(passage.text):
            if acronym in typed.keys() - done and long_form.casefold() not in asked:
                done.add(acronym)
                word = typed[acronym]
                yield Change(word, long_form, passage.sensitivity)
        used = _IN_CAPITALS.findall(passage.text) if place < _PASSAGES_GUESSED_FROM else ()
        for acronym in sorted(set(used) - done - typed.keys()):
            done.add(acronym)
            for span in initials.long_forms(question, acronym):
                phrase = question[slice(*span)]
                yield Change(phrase, acronym, passage.sensitivity)


def _definitions(text: str) -> Iterator[tuple[str, str]]:
    for match in _IN_BRACKETS.finditer(text, concurrent=False):
        before = text[max(0, match.start() - _LOOK_BACK) : match.start()].rstrip(" *_")
        for start, end in initials.long_forms(before, match[1]):
            if end == len(before):
                yield match[1], " ".join(before[start:].split())


def spelt_out(
    word: str, question: str, vocabulary: Vocabulary, best: Sequence[Passage]
) -> Change | None:
    """Return the words whose initials are an acronym that no readable passage uses."""
    if not may_be_one(word, question):
        return None
    acronym = _letters(word)
    named = [one.passage for one in vocabulary.find([initials.term_for(acronym)]).values()]
    nearest = best[:_PASSAGES_GUESSED_FROM]
    # Lower-case initials are a guess, which is made only for what is surely an acronym.
    may_guess = len(acronym) >= _SHORTEST_GUESSED and (acronym.isupper() or len(acronym) == 3)
    for passages, needs_capitals in (
        ([*nearest, *named], True),
        (nearest if may_guess else (), False),
    ):
        for passage in passages:
            text = passage.indexed_text
            for start, end in initials.long_forms(text, acronym):
                parts = text[start:end].split()
                if not needs_capitals or (parts[0].istitle() and parts[-1][0].isupper()):
                    return Change(word, " ".join(parts), passage.sensitivity)
    return None
