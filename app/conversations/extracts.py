"""Writes an answer without a chat model, from the excerpts that were chosen for it."""

from collections.abc import Iterator, Mapping, Sequence

from app.conversations.answers import (
    EXTRACTS_LABEL,
    MEMORY_LABEL,
    NEAREST_LABEL,
    PARAGRAPH,
    UNSURE_LABEL,
    Answer,
    Json,
)
from app.conversations.citations import citation, without_markers
from app.conversations.material import Material, Note, Report
from policy.scope import Scope
from retrieval import answers
from retrieval.answers import Confidence, Excerpt, Extracts
from retrieval.models import SearchModels

_LONGEST_ANSWER = 800
_QUOTED_MEMORIES = 2


def extract(scope: Scope, models: SearchModels, material: Material, first_marker: int) -> Answer:
    """Answer from the attachments if they do, and else from the library."""
    best, corrections = Extracts(Confidence.NONE), dict[str, str]()
    for found in material.searches:
        one = answers.extracts(scope, models, found, _LONGEST_ANSWER - len(EXTRACTS_LABEL))
        if one.confidence > best.confidence:
            best, corrections = one, dict(found.corrections)
        if best.confidence >= Confidence.UNSURE:
            break
    notes = material.notes[:_QUOTED_MEMORIES]
    if best.confidence >= Confidence.UNSURE:
        return _answer(best, corrections, material.reports, notes, first_marker)
    if notes or material.reports:
        return _answer(Extracts(Confidence.NONE), {}, material.reports, notes, first_marker)
    return _nearest(best.excerpts, first_marker)


def _answer(
    found: Extracts,
    corrections: Mapping[str, str],
    reports: Sequence[Report],
    notes: Sequence[Note],
    first_marker: int,
) -> Answer:
    paragraphs = [text for report in reports for text in (f"From {report.preset}:", report.text)]
    numbered = dict(enumerate(found.excerpts, first_marker))
    citations: list[Json] = []
    if numbered:
        paragraphs.append(EXTRACTS_LABEL if found.confidence is Confidence.SURE else UNSURE_LABEL)
    for (marker, excerpt), paragraph in zip(
        numbered.items(), _paragraphs(found.excerpts), strict=True
    ):
        paragraphs.append(paragraph)
        start = len(PARAGRAPH.join(paragraphs)) - len(excerpt.text)
        paragraphs[-1] += f" [{marker}]"
        cited = [citation(marker, excerpt.passage, *span) for span in excerpt.spans]
        if excerpt.highlights:
            marks = [
                {"start": start + left, "end": start + right} for left, right in excerpt.highlights
            ]
            cited[excerpt.spans.index(excerpt.best_span)]["highlights"] = marks
        citations += cited
    paragraphs += _readings(corrections, found.excerpts)
    if notes:
        paragraphs += [MEMORY_LABEL, *(without_markers(note.content) for note in notes)]
    return Answer(
        "EXTRACTIVE",
        PARAGRAPH.join(paragraphs),
        citations,
        evidence={marker: excerpt.passage for marker, excerpt in numbered.items()},
        memories=[note.shown() for note in notes],
    )


def _readings(corrections: Mapping[str, str], excerpts: Sequence[Excerpt]) -> list[str]:
    """Say which words were read as others.

    A word that no cited passage has stays unsaid: it would outlast its document's deletion.
    """
    cited = " ".join(" ".join(one.passage.indexed_text for one in excerpts).casefold().split())
    told = [
        f"“{typed}” as “{meant}”"
        for typed, meant in corrections.items()
        if meant.casefold() in cited and typed.casefold() not in cited
    ]
    return [f"I read {' and '.join(told)}."] if told else []


def _nearest(excerpts: Sequence[Excerpt], first_marker: int) -> Answer:
    """They are shown, and so count among the answer's sources, but they are not its evidence."""
    numbered = dict(enumerate(excerpts, first_marker))
    paragraphs = [NEAREST_LABEL, *_paragraphs(excerpts)] if excerpts else []
    nearest = [
        citation(marker, excerpt.passage, *span)
        for marker, excerpt in numbered.items()
        for span in excerpt.spans
    ]
    evidence = {marker: excerpt.passage for marker, excerpt in numbered.items()}
    return Answer(
        "EXTRACTIVE", evidence=evidence, nearest=nearest, instead=PARAGRAPH.join(paragraphs)
    )


def _paragraphs(excerpts: Sequence[Excerpt]) -> Iterator[str]:
    """Each opens with its source's name, unless it goes on from the one before."""
    named = None
    for excerpt in excerpts:
        source = excerpt.passage.version_id, excerpt.source
        opening = f"From {excerpt.source}:\n" if excerpt.source and source != named else ""
        yield without_markers(opening + excerpt.text)
        named = source
