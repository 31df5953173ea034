"""Writing to the terminal. All text passes through here, since documents are not trusted."""

import json
import os
import re
import sys
from pathlib import Path

import typer

from app.cli.errors import Json

# Control characters but tab and newline, overrides of text direction, and lone surrogates.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def harmless(text: str) -> str:
    text = re.sub(r"\r\n?", "\n", text)
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def readable(given: str | Path) -> str:
    """A file name or an argument, with U+FFFD for the bytes that are not UTF-8."""
    return os.fsencode(given).decode(errors="replace")


def one_line(text: str) -> str:
    return re.sub(r"\s*[\t\n\v\f\r\x85\u2028\u2029]\s*", " ", text).strip()


def say(text: str = "", *, end: str = "\n", bold: bool = False, color: str | None = None) -> None:
    """Write to stdout. Nothing is wrapped, so that grep finds phrases."""
    text = harmless(text)
    if bold or color:
        text = typer.style(text, bold=bold, fg=color)
    typer.echo(text + end, nl=False)


def note(text: str) -> None:
    # A progress bar replaces sys.stderr to keep lines above itself.
    print(harmless(one_line(text)), file=sys.stderr)


def warn(notices: list[Json], about: str = "") -> None:
    prefix = f"Warning: {about}: " if about else "Warning: "
    for notice in notices:
        note(f"{prefix}{notice['message']} ({notice['code']})")


def say_json(document: Json) -> None:
    typer.echo(json.dumps(document, indent=2))
