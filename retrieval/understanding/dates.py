"""Finds the dates that tell a document's editions apart, and the time that a question means."""

import re
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

Day = tuple[int, int, int]
"""Year, month and day. What is not given is zero."""

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MONTH = (
    r"(?a:jan(?:uary?)?|feb(?:ruary?)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t(?:ember)?)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_DATE = re.compile(
    rf"(?:(?:\b(?P<day>\d\d?)(?:st|nd|rd|th|\.)? )?"
    rf"\b(?P<name>{_MONTH})\.? (?:(?P<day2>\d\d?)\w*,? )?)?"
    r"(?<!\d)(?P<year>(?:19|20)\d\d)"
    r"(?:[-_. /]?(?P<month>0[1-9]|1[0-2])(?:[-_. /]?(?P<day3>[0-3]\d))?)?(?!\d)",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    r"\b(?:v|ver|version|rev|revision|edition)\.? ?(\d{1,3}(?:\.\d{1,3})*)\b", re.I
)
_IN_FORCE = re.compile(
    r"\b(?:in force|effective|valid|applies|as of|updated|revised|issued|published|edition|dated?"
    r"|gültig|stand|en vigueur|vigente)\b[^\n]{0,40}",
    re.IGNORECASE,
)
_OUTDATED = re.compile(r"\b(?:old|archived?|superseded|obsolete|outdated|deprecated)\b", re.I)
_NOW = re.compile(
    r"\b(?:current(?:ly)?|latest|newest|now(?:adays)?|today|most recent|up.to.date|these days"
    r"|at (?:present|the moment)|aktuell\w*|derzeit\w*|actuel\w*|actualmente)\b"
    r"|现在|目前|現在|最新",
    re.IGNORECASE,
)
_RELATIVE_YEAR = re.compile(r"\b((?a:last|this|next)) year\b", re.IGNORECASE)
_CHANGE = re.compile(
    r"\b(?:chang(?:ed|es)|compare\w*|differ\w*|history|over (?:time|the years)|previous(?:ly)?"
    r"|earlier|old(?:er)?|former(?:ly)?|used to|original(?:ly)?"
    r"|(?:all|each|every) (?:years?|editions?|versions?))\b",
    re.IGNORECASE,
)
_CODE = re.compile(r"\b(?!FY)[A-Z]{2,5}-\d+\b")
_FILLER = {"final", "draft", "copy", "new", "current", "latest", "fy"}


@dataclass(frozen=True, order=True)
class Edition:
    """Of two editions, the greater is the newer."""

    is_kept_up: bool = True
    day: Day = (0, 0, 0)
    number: tuple[int, ...] = ()


@dataclass(frozen=True)
class Period:
    """The time that a question is about."""

    until: Day
    since: Day | None = None
    """The start of the year, month or day that it names."""
    number: tuple[int, ...] = ()
    is_stated: bool = False
    wants_several: bool = False


def edition_in_name(name: str) -> Edition:
    return Edition(not _OUTDATED.search(name), max(_days(name), default=(0, 0, 0)), _number(name))


def day_in_force(opening: str) -> Day:
    """Return the date in such words as "effective 1 March 2024", or zeros."""
    days = (day for stated in _IN_FORCE.findall(opening) for day in _days(stated))
    return next(days, (0, 0, 0))


@lru_cache(maxsize=1024)
def family(name: str) -> frozenset[str]:
    """Return the words of a name that all its editions share."""
    bare = " ".join([_without_dates(name), *_CODE.findall(name)])
    bare = _OUTDATED.sub(" ", _NUMBER.sub(" ", bare))
    return frozenset(re.findall(r"\w+", bare.casefold())) - _FILLER


def period(question: str, today: date) -> Period:
    days = _days(question)
    for relative in _RELATIVE_YEAR.findall(question):
        days.append((today.year + ("last", "this", "next").index(relative.lower()) - 1, 0, 0))
    until = (today.year, today.month, today.day)
    if days:
        year, month, day = max(days)
        until = (year, month or 12, day or 31)
    years, number, now = frozenset(day[0] for day in days), _number(question), _NOW.search(question)
    several = len(years) + bool(now and years - {today.year}) > 1 or _CHANGE.search(question)
    return Period(
        until, max(days, default=None), number, bool(days or number or now), bool(several)
    )


def _without_dates(text: str) -> str:
    return _DATE.sub(" ", _CODE.sub(" ", text))


def without_time(question: str) -> str:
    for pattern in (_DATE, _NUMBER, _NOW, _RELATIVE_YEAR):
        question = pattern.sub(" ", question)
    return question


def _number(text: str) -> tuple[int, ...]:
    match = _NUMBER.search(text)
    return tuple(map(int, match[1].split("."))) if match else ()


def _days(text: str) -> list[Day]:
    days = []
    for match in _DATE.finditer(_CODE.sub(" ", text)):
        month = _MONTHS.index(match["name"][:3].lower()) + 1 if match["name"] else match["month"]
        day = match["day"] or match["day2"] or match["day3"]
        days.append((int(match["year"]), int(month or 0), int(day or 0)))
    return days
