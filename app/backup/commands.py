"""The `backup`, `restore` and `export` commands. The CLI imports this, so it must stay light."""

import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.output import note, readable, say

if TYPE_CHECKING:
    from app.settings import Settings

DataDir = Annotated[
    Path | None,
    typer.Option(
        help="The instance's data folder.",
        show_default="CITEWELL_DATA_DIR, or your user data folder",
    ),
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace FILE if it exists.")]
AllowMissing = Annotated[
    bool,
    typer.Option("--allow-missing-files", help="Go on although the store has lost originals."),
]


@contextmanager
def _operating(failure: str, data_dir: Path | None) -> Iterator["Settings"]:
    from app.backup.faults import BackupError, explained
    from app.settings import load_settings
    from infra.logs import configure_logging

    os.umask(0o077)
    # Unwinding removes the unfinished file, and stops a Postgres that was started for the work.
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: sys.exit(f"{failure}. It was stopped."))
    try:
        with explained():
            configure_logging("operator", serving=False)
            settings = load_settings()
            if data_dir or "data_dir" in settings.model_fields_set:
                settings.data_dir = (data_dir or settings.data_dir).expanduser().resolve()
            yield settings
    except BackupError as error:
        note(f"{failure}. {error}")
        raise typer.Exit(1) from None


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The tar archive to write.")],
    data_dir: DataDir = None,
    overwrite: Overwrite = False,
    allow_missing_files: AllowMissing = False,
) -> None:
    """Save the database, the files and the keys. The service may be running."""
    with _operating("No backup was made", data_dir) as settings:
        from app.backup.drafts import whole_or_absent
        from app.backup.saving import save

        with whole_or_absent(file, overwrite) as draft:
            manifest = save(settings, draft, allow_missing_files)
    say(f"Saved {manifest.summary} to {file}. It holds the secret key, so keep it safe.")
    if manifest.lost_files:
        note(f"Warning: originals that are missing or damaged: {manifest.lost_files}.")


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="What `citewell backup` wrote.")],
    data_dir: DataDir = None,
) -> None:
    """Fill an empty data folder, or empty external services, from a backup."""
    with _operating("The backup was not restored", data_dir) as settings:
        from app.backup.restoring import next_steps, restore_from

        manifest = restore_from(settings, file)
    say(f"Restored {manifest.summary}, as of {manifest.created_at:%Y-%m-%d %H:%M:%S} UTC.")
    say(next_steps(settings, file, manifest))
    if manifest.lost_files:
        note(f"Warning: originals that were missing or damaged: {manifest.lost_files}.")


def export(
    workspace: Annotated[str, typer.Argument(metavar="WORKSPACE", help="Its name or id.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The ZIP archive to write.")],
    data_dir: DataDir = None,
    overwrite: Overwrite = False,
    allow_missing_files: AllowMissing = False,
) -> None:
    """Write one workspace's documents and records in forms that other software can read."""
    with _operating("Nothing was exported", data_dir) as settings:
        from app.backup.drafts import whole_or_absent
        from app.backup.export.writing import export_workspace

        with whole_or_absent(file, overwrite) as draft:
            counts = export_workspace(settings, readable(workspace), draft, allow_missing_files)
    shown = ", ".join(f"{name}: {counts[name]:,}" for name in ("documents", "conversations"))
    say(f"Exported the workspace to {file} ({shown}).")
    if missing := counts["missing_originals"]:
        note(f"Warning: originals that were lost, or deleted meanwhile: {missing}.")
