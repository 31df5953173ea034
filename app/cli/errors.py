"""Failures that are reported as a message and an exit status."""

from citewell.errors import CitewellError, Json, NotConnected

__all__ = ["CliError", "Json", "NotConnected", "exit_status"]

# A command's own failures are reported just as the client's are.
CliError = CitewellError


def exit_status(error: CliError) -> int:
    return 3 if isinstance(error, NotConnected) else 1
