"""Among passages that say the same thing in several editions, prefers the one that is asked for."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import cache
from uuid import UUID

from policy.scope import MemberTx
from retrieval import passages
from retrieval.analysis import index_terms, query_terms
from retrieval.query import Passage
from retrieval.understanding import dates
from retrieval.understanding.dates import Edition, Period

# How many results are compared. It does not depend on the limit, so that pages agree.
_USUAL, _WHEN_ASKED = 10, 20
# The share of their words that two passages need in common, to be editions of one text.
_ALIKE, _ALIKE_IN_ONE_FAMILY, _ALIKE_WHEN_ASKED = 0.7, 0.5, 0.25
_OPENING = 600
_WORD = re.compile(r"[^\W\d]+")


def look_ahead(question: str) -> int:
    return _WHEN_ASKED if dates.period(question, datetime.now(UTC)).is_stated else _USUAL


def preferring(
    tx: MemberTx, found: list[Passage], question: str, as_of: datetime | None
) -> list[Passage]:
    """Move the edition that is asked for to the best place of its kind, and set the others aside.

    A question that names no time is about today.
    """
    period = dates.period(question, as_of or datetime.now(UTC))
    if period.wants_several:
        return found

    @cache
    def in_force_from(version_id: UUID) -> dates.Day:
        opening = " ".join(passage.text for passage in passages.opening(tx, version_id, 2))
        return dates.day_in_force(opening[:_OPENING])

    def edition(passage: Passage) -> Edition:
        named = dates.edition_in_name(_name(passage))
        return named if any(named.day) else replace(named, day=in_force_from(passage.version_id))

    found = list(found)
    for places in _alike(found[: _WHEN_ASKED if period.is_stated else _USUAL], question, period):
        # Documents that are named by the day are a series, such as minutes, and all still hold.
        if not period.is_stated and all(
            dates.edition_in_name(_name(found[at])).day[2] for at in places
        ):
            continue
        editions = {at: edition(found[at]) for at in places}
        if not (wanted := _wanted(set(editions.values()), period)):
            continue
        order = sorted(places, key=lambda at: editions[at] not in wanted)
        moved = [
            replace(found[at], set_aside=found[at].set_aside or editions[at] not in wanted)
            for at in order
        ]
        for at, passage in zip(places, moved, strict=True):
            found[at] = replace(passage, score=found[at].score)
    return found


def _name(passage: Passage) -> str:
    title = re.split(r" > |\n", passage.context)[0]
    return f"{passage.name} {title}"


def _alike(found: Sequence[Passage], question: str, period: Period) -> list[list[int]]:
    """Group the places of passages that may be editions of one text."""
    families = [dates.family(_name(passage)) for passage in found]
    groups: list[list[int]] = []

    @cache
    def terms(at: int) -> frozenset[str]:
        return frozenset(index_terms(found[at].indexed_text, found[at].language))

    def are_editions(first: int, second: int) -> bool:
        # Two suppliers' sheets are alike too, but each name has a word that the other lacks.
        mine, theirs = families[first], families[second]
        if found[first].version_id == found[second].version_id or not (
            mine <= theirs or theirs <= mine
        ):
            return False
        least = _ALIKE
        if mine and mine == theirs:
            least = _ALIKE_WHEN_ASKED if period.is_stated else _ALIKE_IN_ONE_FAMILY
        words = [set(_WORD.findall(found[at].text.casefold())) for at in (first, second)]
        if len(words[0] & words[1]) < least * len(words[0] | words[1]):
            return False
        # Monthly reports share a form, but only one of them may have what is asked about.
        asked = query_terms(dates.without_time(question), {found[first].language: 1})
        return not any(
            term.forms & terms(first) and not term.forms & terms(second) for term in asked
        )

    for at in range(len(found)):
        group = next((group for group in groups if are_editions(group[0], at)), None)
        if group:
            group.append(at)
        else:
            groups.append([at])
    return [group for group in groups if len(group) > 1]


def _wanted(editions: set[Edition], period: Period) -> set[Edition]:
    """Return none when the editions cannot be told apart, or none was in force at that time."""
    if len(editions) < 2:
        return set()
    if period.number:
        return {one for one in editions if one.number == period.number}
    in_force = [one for one in editions if one.day <= period.until]
    if period.since:
        dated = sorted((one for one in in_force if any(one.day)), key=lambda one: one.day)
        return {one for one in dated if one.day >= period.since} or set(dated[-1:])
    kept_up = [one for one in in_force if one.is_kept_up] or in_force
    # One without a date may be the oldest or the newest.
    if len({(any(one.day), bool(one.number)) for one in kept_up}) > 1:
        return set()
    return set(sorted(kept_up)[-1:])
