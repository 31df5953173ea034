"""Hands one job to the supervisor on the remote host.

The command line holds only the operator's settings. All that a tenant wrote travels as JSON.
"""

import asyncio
import json
import shlex
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager, suppress
from importlib.resources import files
from typing import Any, Literal
from uuid import UUID, uuid4

import asyncssh
from pydantic import BaseModel, field_validator

from infra.remote.connecting import before_the_start, connect
from infra.remote.faults import ConnectionLostError, NotStartedError
from infra.remote.settings import SshSettings, for_workspace

_SUPERVISOR = files("infra.remote").joinpath("supervisor.py").read_text(encoding="utf-8")
_BOOTSTRAP = 'import json; job = json.loads(input()); exec(job["supervisor"]); main(job)'
_SLACK_BYTES = 2**16
_MOST_JSON_PER_BYTE = 6
_SLACK_SECONDS = 30


class Outcome(BaseModel):
    exit_status: int | None
    cut_short: Literal["TIME", "OUTPUT"] | None
    stdout: str
    stderr: str

    @field_validator("stdout", "stderr")
    @classmethod
    def _as_text(cls, value: str) -> str:
        """Postgres stores no NUL."""
        return value.encode("latin-1").decode(errors="replace").replace("\0", "\ufffd")


class Survey(BaseModel):
    writable: bool
    missing: list[str]
    ends_daemons: bool
    is_root: bool


class _Supervisor:
    def __init__(self, process: asyncssh.SSHClientProcess[bytes], settings: SshSettings) -> None:
        self.mark = uuid4().hex
        self._process, self._patience = process, settings.connect_seconds
        self._most = settings.output_bytes * _MOST_JSON_PER_BYTE + _SLACK_BYTES
        self._printed = bytearray()

    def tell(self, message: object) -> None:
        self._process.stdin.write(json.dumps(message).encode() + b"\n")

    async def hear(self, seconds: float) -> dict[str, Any]:
        """Empty if it ends without a word, or prints more than a supervisor would."""
        self._printed.clear()
        async with asyncio.timeout(seconds):
            while len(self._printed) <= self._most:
                if not (data := await self._process.stdout.read(2**20)):
                    break
                self._printed += data
                if b"\n" in data:
                    line, ended, _ = self._printed.partition(self.mark.encode())[2].partition(b"\n")
                    if ended:
                        return dict(json.loads(line))
        return {}

    async def expect(self, word: str) -> Any:
        """For what it says before any command has started."""
        with before_the_start():
            said = await self.hear(self._patience)
        if word in said:
            return said[word]
        problem = str(said.get("problem", "its Python or the operator's wrapper did not start"))
        cause = "" if said else self._printed[-300:].decode(errors="replace").strip()
        raise NotStartedError(f"The remote host ran nothing: {problem[:200]}.", cause=cause)


@asynccontextmanager
async def _supervising(
    settings: SshSettings, workspace_id: UUID, job: Mapping[str, Any]
) -> AsyncIterator[_Supervisor]:
    wrapper = for_workspace(settings.wrapper, workspace_id)
    command = f"{wrapper} {shlex.join([settings.python, '-I', '-c', _BOOTSTRAP])}".strip()
    folder = f"{for_workspace(settings.root, workspace_id)}/{workspace_id}"
    async with await connect(settings, for_workspace(settings.user, workspace_id)) as connection:
        with before_the_start():
            async with asyncio.timeout(settings.connect_seconds):
                process = await connection.create_process(
                    command, encoding=None, stderr=asyncssh.STDOUT
                )
        supervisor = _Supervisor(process, settings)
        with suppress(BrokenPipeError):  # What it printed says why it has ended.
            supervisor.tell(
                {**job, "supervisor": _SUPERVISOR, "mark": supervisor.mark, "folder": folder}
            )
        yield supervisor


def run(
    settings: SshSettings,
    workspace_id: UUID,
    program: Sequence[str],
    given: Mapping[str, str],
    seconds: float,
) -> Outcome:
    """`program` is python, node or shell, with its options. The `given` files are its arguments."""
    job = {"program": program[0], "options": program[1:], "files": given}
    limits = {"seconds": seconds, "output_bytes": settings.output_bytes}

    async def running() -> Outcome:
        async with _supervising(settings, workspace_id, job | limits) as supervisor:
            await supervisor.expect("ready")
            try:
                supervisor.tell("start")
                said = await supervisor.hear(seconds + _SLACK_SECONDS)
                return Outcome.model_validate(said.get("result"))
            except (OSError, asyncssh.Error, TypeError, ValueError):
                raise ConnectionLostError from None

    return asyncio.run(running())


def survey(settings: SshSettings, workspace_id: UUID) -> Survey:
    """It changes nothing on the host."""
    first = settings.agent_command.partition(" ")[0]
    # A command line that begins with more than a program's name is beyond checking.
    agent = first if shlex.quote(first) == first and "=" not in first else ""

    async def surveying() -> Survey:
        async with _supervising(settings, workspace_id, {"agent": agent}) as supervisor:
            return Survey.model_validate(await supervisor.expect("survey"))

    return asyncio.run(surveying())


def sign_in(settings: SshSettings, user: str) -> None:
    async def signing_in() -> None:
        async with await connect(settings, user):
            pass

    asyncio.run(signing_in())
