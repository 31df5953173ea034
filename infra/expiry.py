from datetime import UTC, datetime

from infra.errors import InvalidInputError


def check_expiry(moment: datetime | None) -> None:
    if moment and not datetime.now(UTC) < moment < datetime(9999, 1, 1, tzinfo=UTC):
        raise InvalidInputError.at("expires_at", "must be in the future, and before the year 9999")
