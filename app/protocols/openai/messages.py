"""Reads a client's messages as a question, the transcript before it, and the client's wishes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import UUID

from app.contract import models
from app.conversations import prompt, sources
from app.conversations.answers import PARAGRAPH
from app.conversations.citations import MarkerFilter, without_markers
from app.protocols import footer
from infra.errors import InvalidInputError
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest

_MOST_EXCHANGES, _MOST_CHARACTERS = 50, 300_000
_LONGEST_QUESTION, _LONGEST_MESSAGE = 16_000, 100_000
_INSTRUCTING = ("system", "developer")
# Front ends keep a model's reasoning at the start of its message.
_REASONING = re.compile(r'\A\s*(?:<think>.*?</think>|<details type="reasoning".*?</details>)', re.S)


@dataclass
class _Exchange:
    asked: list[str] = field(default_factory=list)
    answered: list[models.OpenAiMessage] = field(default_factory=list)


def _parts(message: models.OpenAiMessage) -> list[models.OpenAiPart]:
    return [] if isinstance(message.content, str | None) else message.content.root


def _text(message: models.OpenAiMessage) -> str:
    if isinstance(message.content, str):
        return message.content.strip()
    return PARAGRAPH.join(part.text for part in _parts(message) if part.text).strip()


def wishes(messages: Sequence[models.OpenAiMessage]) -> str:
    text = PARAGRAPH.join(_text(one) for one in messages if one.role in _INSTRUCTING).strip()
    if len(text) > _LONGEST_MESSAGE:
        problem = f"have over {_LONGEST_MESSAGE} characters of system and developer messages"
        raise InvalidInputError.at("messages", problem)
    return text


def question(messages: Sequence[models.OpenAiMessage]) -> str:
    at = _last_asked(messages)
    place = f"messages.{at}.content"
    for index, part in enumerate(_parts(messages[at])):
        if part.text is None:
            problem = "is not text. Attach images and files to a conversation in Citewell"
            raise InvalidInputError.at(f"{place}.{index}", problem)
    if not (text := _text(messages[at])):
        raise InvalidInputError.at(place, "is blank")
    if len(text) > _LONGEST_QUESTION:
        raise InvalidInputError.at(place, f"is over {_LONGEST_QUESTION} characters")
    later = [one for one in messages[at + 1 :] if one.role not in _INSTRUCTING and _text(one)]
    if later and later[-1].role == "assistant":
        raise InvalidInputError.at("messages", "end with an answer, which cannot be continued")
    return text


def _last_asked(messages: Sequence[models.OpenAiMessage]) -> int:
    for at in reversed(range(len(messages))):
        if messages[at].role == "user":
            return at
    raise InvalidInputError.at("messages", "must include one with the role `user`")


def _exchanges(messages: Sequence[models.OpenAiMessage]) -> list[_Exchange]:
    found = [_Exchange()]
    for message in messages:
        if message.role == "user":
            if found[-1].answered:
                found.append(_Exchange())
            found[-1].asked.append(_text(message))
        elif message.role not in _INSTRUCTING and _text(message):
            found[-1].answered.append(message)
    # The question itself is no part of the transcript, unless tools' results follow it.
    if not found[-1].answered:
        found[-1].asked.pop()
    return found[-_MOST_EXCHANGES - 1 :]


def _newest(messages: Sequence[models.OpenAiMessage]) -> Sequence[models.OpenAiMessage]:
    """As many as are worth the work, and the question in any case."""
    room = _MOST_CHARACTERS
    for at in reversed(range(len(messages))):
        room -= min(len(_text(messages[at])), _LONGEST_MESSAGE)
        if room < 0:
            question_at = _last_asked(messages)
            return [*messages[question_at : question_at + (question_at <= at)], *messages[at + 1 :]]
    return messages


def _answer(messages: Sequence[models.OpenAiMessage]) -> tuple[str, set[UUID]]:
    parts, linked = [], set()
    for message in messages:
        linked |= footer.versions_in(_text(message))
        text = footer.removed(_REASONING.sub("", _text(message)))[:_LONGEST_MESSAGE]
        if message.role == "assistant":
            # No evidence is supplied, so every marker goes.
            parts.append(MarkerFilter(()).feed(text, last=True))
        else:
            parts.append(f"A tool returned:\n{prompt.fenced(prompt.result(text, {}))}")
    return PARAGRAPH.join(parts), linked


def transcript(
    tx: MemberTx, messages: Sequence[models.OpenAiMessage], wished: str
) -> tuple[list[models.TranscriptMessage], Sensitivity]:
    """With the class that footers give, so that a quote is as secret when it comes back.

    That holds in any role: to have a chat named, front ends paste all of it into one question.
    As in any conversation, an exchange whose sources have since been hidden is left out.
    """
    kept = _newest(messages)
    exchanges = [(one.asked, *_answer(one.answered)) for one in _exchanges(kept)]
    sent = "\n".join([wished, *map(_text, kept)])
    classes = sources.readable_classes(tx, footer.versions_in(sent))
    used = [wished] + [
        _text(one)
        for one in kept
        if one.role == "user" or footer.versions_in(_text(one)) <= classes.keys()
    ]
    # The caller can have been given nothing above their clearance.
    labelled = filter(tx.scope.clearance.covers, footer.classes_in("\n".join(used)))
    said = [
        models.TranscriptMessage.model_validate({"role": role, "content": content})
        for asked, answer, linked in exchanges
        if linked <= classes.keys()
        for role, text in (("USER", without_markers(PARAGRAPH.join(asked))), ("ASSISTANT", answer))
        if (content := text.strip()[:_LONGEST_MESSAGE])
    ]
    return said, highest([Sensitivity.PUBLIC, *classes.values(), *labelled])
