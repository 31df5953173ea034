"""Turns what can go wrong into a message for the operator, with no secret and no content."""

from collections.abc import Iterator
from contextlib import contextmanager

import psycopg
from sqlalchemy.exc import DBAPIError

from infra.errors import CitewellError, OutageError, StartupError


class BackupError(Exception):
    """The message says what to do about it."""


def wrong_key() -> BackupError:
    return BackupError(
        "The secret key is not the one that signed the audit log. "
        "Set CITEWELL_SECRET_KEY as it is for the service."
    )


@contextmanager
def explained() -> Iterator[None]:
    try:
        yield
    except OutageError as error:
        raise BackupError(f"{error} `citewell doctor` checks the settings.") from None
    except (StartupError, CitewellError) as error:
        raise BackupError(str(error)) from None
    except (DBAPIError, psycopg.Error) as error:
        cause = getattr(error, "orig", error)
        # The server's details and context can quote rows.
        summary = cause.diag.message_primary if isinstance(cause, psycopg.Error) else None
        raise BackupError(f"Postgres: {summary or cause}") from None
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        raise BackupError(f"{where}{error.strerror or error}.") from None
