"""Data classes. The same scale labels documents, clears people and caps providers."""

from collections.abc import Iterable
from enum import StrEnum


class Sensitivity(StrEnum):
    """Compare with `covers` or `rank`: the members are strings, and `<` would sort by letter."""

    PUBLIC = "PUBLIC"
    INTERNAL = "INTERNAL"
    CONFIDENTIAL = "CONFIDENTIAL"
    RESTRICTED = "RESTRICTED"

    @property
    def rank(self) -> int:
        return list(Sensitivity).index(self)

    def covers(self, other: "Sensitivity") -> bool:
        return self.rank >= other.rank


def highest(levels: Iterable[Sensitivity]) -> Sensitivity:
    return max(levels, key=lambda level: level.rank, default=Sensitivity.PUBLIC)
