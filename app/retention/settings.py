"""How long records are kept, read from `CITEWELL_RETENTION_*` environment variables."""

import math
from typing import Annotated

from pydantic import BeforeValidator
from pydantic_settings import BaseSettings, SettingsConfigDict

_MOST_DAYS = 36500


def _days(given: str | float) -> float:
    if str(given).strip().lower() == "forever":
        return math.inf
    try:
        days = float(given)
    except ValueError:
        days = 0
    # Zero means "keep nothing" to some operators and "keep all" to others.
    if not 0 < days <= _MOST_DAYS:
        raise ValueError(f"give a number of days above 0 and up to {_MOST_DAYS}, or `forever`")
    return days


Days = Annotated[float, BeforeValidator(_days)]


class RetentionSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CITEWELL_RETENTION_", env_ignore_empty=True)

    run_events_days: Days = 30
    traces_days: Days = 90
    idempotency_days: Days = 7
    jobs_days: Days = 30
