"""Finds the words that answer, in the sentence or row that was judged to."""

import re

from retrieval.analysis import index_terms
from retrieval.answers.units import Kind, Unit
from retrieval.evidence import Question
from retrieval.sentences import Span

_SPELT = (
    r"(?:one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|fifteen|twenty|thirty"
    r"|forty|fifty|sixty|ninety|half an?)"
)
_NUMBER = rf"(?:\d+(?:[.,]\d+)*|\b{_SPELT}\b)"
_TIME = r"(?:(?:business|working|calendar) )?(?:second|minute|hour|day|week|month|year)s?\b"
_MEASURE = (
    r"(?:%|(?:percent|million|billion|euros?|dollars?|pounds?|cents?|pence|miles?|metres?|meters?"
    r"|characters|[KMGT]i?B|[kcm]?m|[km]?g)\b)"
)
_MONTH = (
    r"\b(?-i:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
    r"(?:uary|ruary|ch|il|e|y|ust|tember|ober|ember)?\b"
)
_DATE = (
    rf"(?:\d\d?(?:st|nd|rd|th)? )?{_MONTH}(?: \d\d?(?:st|nd|rd|th)?\b)?(?:,? \d{{4}})?"
    r"|\b(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)days?\b|\b\d\d?(?::\d\d)? ?[ap]m\b|\b\d\d?:\d\d\b"
    rf"|\b\d{{4}}(?:-\d\d-\d\d)?\b|\b(?:first|second|third|fourth|fifth|last) {_TIME}"
)
_DURATION = rf"{_NUMBER}[ -]{_TIME}"
_AMOUNT = rf"[$€£¥] ?{_NUMBER}(?: {_MEASURE})?|{_NUMBER} ?(?:{_TIME}|{_MEASURE})"
_FIGURE = r"(?<![\w.-])\d+(?:[.,]\d+)*(?![\w-])"

# What a question asks for, and the forms of its answer from the most telling to the least.
_KINDS = [
    (re.compile(asked, re.IGNORECASE), [re.compile(form, re.IGNORECASE) for form in forms])
    for asked, *forms in (
        (
            r"\b(?:tele)?phone number|\bnumber (?:do|should|can) I (?:call|ring)",
            r"\+?\(?\d[\d ().-]{5,}\d",
        ),
        (r"\be-?mail address|\b(?:who|where) do I e-?mail", r"[\w.+-]+@[\w-]+(?:\.[\w-]+)+"),
        (r"\bport\b", r"(?<![\d.])\d{2,5}(?![\d.]\d)"),
        (r"\bhow (?:long|soon|often|far in advance)", _DURATION, _AMOUNT),
        (r"^\W*when\b|\bwhat (?:time|date|day|year)|\bdeadline", f"{_DATE}|{_DURATION}"),
        (
            r"\bhow (?:much|many|big|large|old|far)|\b(?:largest|maximum|minimum|limit|price|cost"
            r"|rate|amount|allowance|percentage)\b",
            _AMOUNT,
            _FIGURE,
        ),
    )
]
_MOST_MARKED = 2


def answering_words(question: Question, unit: Unit, *, whole: bool) -> list[Span]:
    """Return spans of the unit's text: a figure of the kind that is asked for, or a row's cell.

    Failing those, it is the whole unit if `whole`, and nothing otherwise.
    """
    if unit.kind is Kind.ROW and (cells := _cells_asked_for(question, unit)):
        return cells
    for form in next((forms for asked, forms in _KINDS if asked.search(question.text)), ()):
        found = [one.span() for one in form.finditer(unit.text) if one[0] not in question.text]
        if len(found) > _MOST_MARKED:
            break
        if found:
            return found
    return [(0, len(unit.text))] if whole else []


def _cells_asked_for(question: Question, unit: Unit) -> list[Span]:
    """Those whose column the question names, unless it also gives their value."""
    asked = {form for term in question.terms for form in term.forms}
    spans, start = [], 0
    for name, cell in zip(unit.header, unit.text.split(" | "), strict=False):
        is_named = asked & set(index_terms(name, question.language))
        if cell and is_named and cell.casefold() not in question.text.casefold():
            spans.append((start, start + len(cell)))
        start += len(cell) + len(" | ")
    return spans
