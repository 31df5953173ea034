"""How a call to a tool can fail. No message holds a credential or a resolved address."""

from infra.errors import CitewellError


class ToolFailedError(CitewellError):
    """The request was never sent, or the tool said that it failed."""

    code = "TOOL_FAILED"


class OutcomeUnknownError(CitewellError):
    """The request may have arrived, and no whole answer came back."""

    code = "TOOL_OUTCOME_UNKNOWN"
