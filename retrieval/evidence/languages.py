"""Whether a model can be trusted with a question and a text."""

from collections.abc import Set
from typing import Protocol

from retrieval.analysis import UNDETERMINED
from retrieval.analysis.query_language import covers, is_latin
from retrieval.evidence.types import Question


class Text(Protocol):
    @property
    def text(self) -> str: ...

    @property
    def language(self) -> str: ...


def can_read(known: Set[str] | None, question: Question, passage: Text) -> bool:
    """Say whether a model of the `known` languages reads both. None stands for any language.

    Latin text that shows no language, such as a name or a table, is taken for English.
    """
    return all(
        covers(known, "en" if one.language == UNDETERMINED and is_latin(one.text) else one.language)
        for one in (question, passage)
    )
