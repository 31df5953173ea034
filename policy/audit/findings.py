"""What the verification of a log reports: ids, positions and counts, never an event's content."""

from dataclasses import dataclass, field
from enum import StrEnum
from uuid import UUID

from policy.audit.macs import Head

MOST_PROBLEMS = 100


class Damage(StrEnum):
    EVENT_ALTERED = "EVENT_ALTERED"
    EVENT_UNSIGNED = "EVENT_UNSIGNED"
    EVENTS_MISSING = "EVENTS_MISSING"
    CHAIN_BROKEN = "CHAIN_BROKEN"
    HEAD_ALTERED = "HEAD_ALTERED"
    HEAD_MISSING = "HEAD_MISSING"
    ORIGIN_MISSING = "ORIGIN_MISSING"
    CHECKPOINT_MISMATCH = "CHECKPOINT_MISMATCH"


_MESSAGES = {
    Damage.EVENT_ALTERED: "Event {event} was edited, forged or moved here.",
    Damage.EVENT_UNSIGNED: "Event {event} is not signed.",
    Damage.EVENTS_MISSING: "Lane {lane} has lost {span}.",
    Damage.CHAIN_BROKEN: "Event {event} belongs to another history of lane {lane}.",
    Damage.HEAD_ALTERED: "The head of lane {lane} was edited, forged or wound back.",
    Damage.HEAD_MISSING: "Lane {lane} has lost its head.",
    Damage.ORIGIN_MISSING: "The event that records the workspace's creation is gone.",
    Damage.CHECKPOINT_MISMATCH: "Event {event} is not the one that the checkpoint has there.",
}


@dataclass(frozen=True)
class Problem:
    code: Damage
    message: str
    event_id: UUID | None
    lane: UUID | None
    position: int | None
    last_position: int | None


@dataclass
class Findings:
    workspace_id: UUID
    event_count: int = 0
    problem_count: int = 0
    problems: list[Problem] = field(default_factory=list)
    checkpoint: list[Head] = field(default_factory=list)

    @property
    def intact(self) -> bool:
        return not self.problem_count

    def add(
        self,
        code: Damage,
        lane: UUID | None = None,
        position: int | None = None,
        *,
        last_position: int | None = None,
        event_id: UUID | None = None,
    ) -> None:
        self.problem_count += 1
        if len(self.problems) < MOST_PROBLEMS:
            is_one = position == last_position
            span = f"event {position}" if is_one else f"events {position} to {last_position}"
            message = _MESSAGES[code].format(event=event_id, lane=lane, span=span)
            self.problems.append(Problem(code, message, event_id, lane, position, last_position))
