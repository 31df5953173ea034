"""The `doctor` command. Every call of the CLI imports this, so it must stay light."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from app.cli.options import JsonOption
from app.cli.output import say, say_json

_COLORS = {"ok": "green", "warning": "yellow", "failed": "red", "skipped": None}


def doctor(
    data_dir: Annotated[
        Path | None,
        typer.Option(
            help="The data folder to check.",
            show_default="CITEWELL_DATA_DIR, or your user data folder",
        ),
    ] = None,
    as_json: JsonOption = False,
    timeout: Annotated[
        int, typer.Option(min=1, max=3600, help="Seconds to wait for the services, all at once.")
    ] = 30,
) -> None:
    """Check each setting and service, and say how to mend each fault. Nothing is changed."""
    from app.doctor.examining import examine, is_still_waiting

    findings = examine(data_dir, timeout)
    failures = sum(finding.status == "failed" for finding in findings)
    if as_json:
        say_json({"ok": not failures, "checks": [asdict(finding) for finding in findings]})
    else:
        width = max(len(finding.check) for finding in findings)
        for finding in findings:
            say(f"{finding.status:<8}", end=" ", color=_COLORS[finding.status])
            say(f"{finding.check:<{width}}  {finding.message}")
            if finding.fix:
                say(f"{'':<{width + 11}}{finding.fix}", bold=True)
        warnings = sum(finding.status == "warning" for finding in findings)
        say(f"\nFailed: {failures}. Warnings: {warnings}.")
    if is_still_waiting():
        os._exit(1)  # A thread inside a C library can crash or hold up an ordinary exit.
    raise typer.Exit(1 if failures else 0)
