"""Shell commands, code tools and the coding agent. None runs in the service's own processes."""

import json
from dataclasses import replace
from typing import Any
from uuid import UUID

import structlog

from app.tools import editing, registry
from app.tools.definitions import SHELL, Tool
from app.tools.remote_definitions import obstacle
from infra.errors import Notice
from infra.remote.faults import ConnectionLostError, NotStartedError
from infra.remote.settings import MOST_CALLS, PROMPT_FILE, SshSettings
from infra.tools.faults import OutcomeUnknownError
from infra.turns import NoTurnError, Turns
from policy import audit, workspaces
from policy.roles import Action
from policy.scope import Scope

_LANGUAGES = {
    "PYTHON": (["python", "-u", "-X", "utf8"], "tool.py"),
    "JAVASCRIPT": (["node"], "tool.js"),
    "SHELL": (["shell"], "tool.sh"),
}
# Under what a tool run keeps, so that a long result still has all its fields.
_MOST_CHARACTERS = 60_000
_GAP = "\n[…]\n"
_MOVED = "The operator has changed the remote host. An admin must switch the tool on again."
_LOST = "Contact with the command was lost after it started. It may have taken effect."
_BUSY = "Too many remote commands are running, so this one was not started. Ask again later."

_log = structlog.get_logger()


class RemoteTools:
    def __init__(self, settings: SshSettings) -> None:
        self._settings = settings
        # No one waits for a turn: that would hold a thread for as long as a command does.
        self._turns = Turns(MOST_CALLS, each=settings.calls_per_workspace)

    def call(self, scope: Scope, tool: Tool, given: dict[str, Any]) -> dict[str, Any]:
        self._require_host(scope, tool)
        try:
            with self._turns.turn(scope.workspace_id):
                return _fitted(self._run(scope.workspace_id, tool, given))
        except NoTurnError:
            raise NotStartedError(_BUSY, code="REMOTE_BUSY") from None
        except NotStartedError as error:
            _log.warning("remote command not started", code=error.code, cause=error.cause)
            raise
        except ConnectionLostError:
            raise OutcomeUnknownError(_LOST) from None

    def _run(self, workspace_id: UUID, tool: Tool, given: dict[str, Any]) -> dict[str, Any]:
        from infra.remote.running import run

        settings = self._settings
        program, seconds = ["shell"], settings.command_seconds
        if tool.kind == "CODE":
            code = tool.definition["code"]
            program, name = _LANGUAGES[code["language"]]
            files = {name: code["source"], "input.json": json.dumps(given)}
        elif tool.name == SHELL:
            files = {"command": given["command"]}
        else:
            script = settings.agent_command.replace(PROMPT_FILE, '"$1"')
            files, seconds = {"agent": script, "prompt": given["prompt"]}, settings.agent_seconds
        return run(settings, workspace_id, program, files, seconds).model_dump()

    def _require_host(self, scope: Scope, tool: Tool) -> None:
        """The approval named the host that the tool was enabled for, so no other will do."""
        problem = obstacle(self._settings, scope.workspace_id, tool)
        if problem or tool.url != self._settings.url:
            error = NotStartedError(problem or _MOVED, code="REMOTE_HOST_CHANGED")
            _switch_off(scope, tool, error.notice)
            raise error


def _switch_off(scope: Scope, asked: Tool, why: Notice) -> None:
    with scope.transaction() as tx:
        workspaces.load(tx, lock=True)
        tool = registry.every(tx).get(asked.id)
        if tool and tool.version == asked.version:
            editing.save(tx, tool, replace(tool, enabled=False, error=why))
            audit.record(tx, Action.TOOL_MANAGE, tool.id, operation="loseRemoteHost")


def _fitted(outcome: dict[str, Any]) -> dict[str, Any]:
    """The start and the end of long output say the most, so its middle is left out."""
    shown, most = {**outcome, "shortened": False}, _MOST_CHARACTERS
    while len(json.dumps(shown, ensure_ascii=False)) > _MOST_CHARACTERS:
        most = most * 9 // 10
        shown |= {name: _ends(outcome[name], most) for name in ("stdout", "stderr")}
        shown["shortened"] = True
    return shown


def _ends(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most // 2] + _GAP + text[-(most // 2) :]
