"""Someone who follows a page, in a folder of their own, against the tests' instance."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

from tests.docs.blocks import Block
from tests.support.server import CITEWELL, PATIENCE_SECONDS

_SEPARATOR = "-- the next command --"
_ADDRESS = re.compile(r"\b[a-z][a-z0-9+]*://[^/\s\"']*")
_GIVES_ID = re.compile(r"(?s)(.*?)\s+# gives the id for \$(\w+)")


class Reader:
    def __init__(self, server, owner, home: Path) -> None:
        self.server, self.owner, self.home = server, owner, home
        self.instead = {"http://127.0.0.1:8000": server.url, "/mnt/": f"{home}/mnt/"}
        """What stands in for a text of the page, in commands and in their output."""
        self.preamble = ""
        """Python that the page takes for granted."""
        self.env = {
            **server.env,
            "HOME": str(home),
            "no_proxy": "*",
            "CURL_HOME": str(home),
            "PATH": f"{home}/.venv/bin:{server.env['PATH']}",
            "CITEWELL_DATA_DIR": str(server.data_dir),
            "CITEWELL_WORKSPACE": owner.workspace_id,
        }
        for name, program in (("citewell", CITEWELL), ("python", [sys.executable])):
            script = f'#!/bin/sh\nexec {shlex.join(program)} "$@"\n'
            self.write(f".venv/bin/{name}", script).chmod(0o700)
        self.write(".venv/bin/activate", "")
        self.write(".local/share/citewell/admin-token", server.token)
        # Otherwise curl takes a refusal for a success.
        self.write(".curlrc", "fail-with-body\n")

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.home / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def follow(self, blocks: list[Block], left_out: list[str]) -> str:
        """Run the shell blocks in one shell, then the Python blocks as one program."""
        commands = [
            command
            for block in blocks
            if block.language != "python"
            for command in block.commands()
            if command.text not in left_out
        ]
        lines = [_as_typed(command.text, bool(command.shown)) for command in commands]
        printed = self.shell(f"\necho '{_SEPARATOR}'\n".join(lines)) if commands else ""
        for command, output in zip(commands, printed.split(f"{_SEPARATOR}\n"), strict=False):
            pattern = re.escape(self._localised(command.shown))
            # An ellipsis stands for part of a line or, alone on one, for any lines.
            pattern = re.sub(r"(?m)^…\\\n", "(?s:.*)", pattern).replace("…", ".*")
            is_as_shown = not command.shown or re.fullmatch(pattern, output)
            assert is_as_shown, f"`{command.text}` printed:\n{output}\nand not:\n{command.shown}"
        if program := "".join(block.text for block in blocks if block.language == "python"):
            printed += self._run([sys.executable, "-"], self.preamble + program)
        return printed

    def shell(self, script: str) -> str:
        # The braces make bash read all of it before any command can read its input.
        return self._run(["bash", "-euo", "pipefail"], f"{{\n{script}\n}} </dev/null")

    def _localised(self, text: str) -> str:
        for written, used in self.instead.items():
            text = text.replace(written, used)
        return text

    def _run(self, program: list[str], source: str) -> str:
        source = self._localised(source)
        elsewhere = set(_ADDRESS.findall(source)) - {self.server.url}
        assert not elsewhere, f"only the tests' instance may be called, and not {elsewhere}"
        done = subprocess.run(
            program,
            input=source,
            env=self.env,
            cwd=self.home,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE_SECONDS,
        )
        assert done.returncode == 0, f"{source}\n{done.stdout}\n{done.stderr}"
        return done.stdout


def _as_typed(text: str, has_output_shown: bool) -> str:
    if gives := _GIVES_ID.fullmatch(text):
        read_id = """python -Sc 'import json, sys; print(json.load(sys.stdin)["id"])'"""
        return f"{gives[2]}=$({gives[1]} | {read_id})"
    # A page may show a failure, and then the output is what counts.
    return f"{text} || [ $? = 1 ]" if has_output_shown and "#" not in text else text
