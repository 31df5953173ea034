"""The built-in tools that run on the operator's host, and when a workspace may use that host."""

from dataclasses import replace
from typing import Any
from uuid import UUID

from app.tools.definitions import AGENT, SHELL, Tool, built_in, text
from infra.remote.settings import SshSettings
from policy.sensitivity import Sensitivity
from policy.tool_use import Risk

_LONGEST = 128 * 1024


def _remote(number: int, name: str, description: str, **fields: Any) -> Tool:
    tool = built_in(number, name, description, [*fields], risk=Risk.CONSEQUENTIAL, **fields)
    # The folder outlasts a call, so what one call may be sent, a later one can return.
    classes = dict.fromkeys(("max_sensitivity", "output_sensitivity"), Sensitivity.INTERNAL)
    return replace(tool, definition=tool.definition | classes, enabled=False)


REMOTE_TOOLS = [
    _remote(
        211,
        SHELL,
        "Run a shell command on a remote host, in a folder that keeps its files between calls. "
        "It cannot ask for input, and nothing goes on running afterwards.",
        command=text(_LONGEST),
    ),
    _remote(
        212,
        AGENT,
        "Give a programming task to a coding agent on a remote host, in the same folder as "
        "`shell`. It sees only the prompt and cannot ask back, so describe the whole task.",
        prompt=text(_LONGEST),
    ),
]


def obstacle(settings: SshSettings, workspace_id: UUID, tool: Tool) -> str | None:
    if not (settings.host and settings.serves(workspace_id)):
        return "The operator has not given this workspace a host for remote execution."
    if tool.kind == "BUILT_IN" and tool.name == AGENT and not settings.agent_command:
        return "The operator has not set up a coding agent."
    return None
