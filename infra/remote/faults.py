"""How a remote command can fail."""

from infra.errors import CitewellError


class NotStartedError(CitewellError):
    """Nothing has run. `cause` is for the operator alone."""

    code = "REMOTE_NOT_STARTED"

    def __init__(self, message: str, *, code: str | None = None, cause: str = "") -> None:
        super().__init__(message, code=code)
        self.cause = cause


class ConnectionLostError(Exception):
    """The command was told to start, and no result came back."""
