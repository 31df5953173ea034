"""The acronyms that a run of words could be known by."""

from collections.abc import Iterator

import regex

from retrieval.analysis.stop_words import is_english_stop_word

SHORTEST, LONGEST = 2, 6
_MARK = "^"
_SHORTEST_INDEXED = 3
_LINK = r"(?:of|and|for|the|to|in|on|&)"
_CAPITALISED = regex.compile(rf"\b\p{{Lu}}\p{{Ll}}++(?:[ -](?:{_LINK} )?\p{{Lu}}\p{{Ll}}++)+")
_RUN = regex.compile(r"(?<!\p{L})\p{L}++(?:(?:[ -]|\r?\n(?=\p{Ll})| & )\p{L}++)+")
_WORD = regex.compile(r"\p{L}+")
_LINKS = frozenset(("of", "and", "for", "the", "to", "in", "on"))


def term_for(acronym: str) -> str:
    """Return the term of the passages that spell the acronym out in capitalised words."""
    return _MARK + acronym.casefold()


def initial_terms(text: str) -> list[str]:
    """Return a term for each name such as "Paid Time Off", so that "PTO" can find it."""
    found = set()
    for name in _CAPITALISED.findall(text, concurrent=False):
        words = _WORD.findall(name, concurrent=False)
        for run in (words, words[1:]):  # The first may only open a sentence.
            found |= {one for one in _acronyms(run) if _SHORTEST_INDEXED <= len(one) <= LONGEST}
    return sorted(map(term_for, found))


def long_forms(text: str, acronym: str) -> Iterator[tuple[int, int]]:
    """Yield each span of words whose initials are the acronym, with or without its small words."""
    acronym = acronym.casefold()
    for run in _RUN.finditer(text, concurrent=False):
        words = list(_WORD.finditer(text, *run.span(), concurrent=False))
        for first, word in enumerate(words):
            if word[0][0].casefold() != acronym[0]:
                continue
            for last in range(first + len(acronym), min(first + len(acronym) + 2, len(words)) + 1):
                if acronym in _acronyms([one[0] for one in words[first:last]]):
                    yield word.start(), words[last - 1].end()
                    break


def _acronyms(words: list[str]) -> set[str]:
    folded = [word.casefold() for word in words]
    stops = [at for at, word in enumerate(folded) if is_english_stop_word(word)]
    if any(at in (0, len(folded) - 1) or folded[at] not in _LINKS for at in stops):
        return set()
    return {"".join(w[0] for w in folded), "".join(w[0] for w in folded if w not in _LINKS)}
