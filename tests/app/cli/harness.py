"""Runs the real command line in a subprocess."""

import json
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from tests.support.server import CITEWELL, PATIENCE_SECONDS

PROGRAM = b"\x7fELF\x02\x01\x01" + bytes(9) + bytes(range(256)) * 4


@dataclass(frozen=True)
class Cli:
    env: Mapping[str, str]
    cwd: Path

    def using(self, **env: str) -> Self:
        return replace(self, env={**self.env, **env})

    def start(self, *arguments: str, **streams: int) -> subprocess.Popen[str]:
        return subprocess.Popen(
            [*CITEWELL, *arguments],
            env=self.env,
            cwd=self.cwd,
            encoding="utf-8",
            stdin=subprocess.DEVNULL,
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams},
        )

    def __call__(self, *arguments: str, status: int = 0) -> subprocess.CompletedProcess[str]:
        return finish(self.start(*arguments), status)

    def json(self, *arguments: str, status: int = 0) -> Any:
        return json.loads(self(*arguments, "--json", status=status).stdout)

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.cwd / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path


def outcomes(report: Any) -> dict[str, str]:
    return {item["path"]: item["outcome"] for item in report["items"]}


def finish(process: subprocess.Popen[str], status: int = 0) -> subprocess.CompletedProcess[str]:
    try:
        stdout, stderr = process.communicate(timeout=PATIENCE_SECONDS)
    finally:
        process.kill()
    assert process.returncode == status, (stdout, stderr)
    assert "Traceback" not in (stderr or "")
    return subprocess.CompletedProcess(process.args, status, stdout, stderr)
