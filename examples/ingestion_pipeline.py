"""Loads a folder into a workspace, and exits with 1 if a file could not be read.

    python examples/ingestion_pipeline.py WORKSPACE_ID FOLDER

Run it as often as you like: a file's path is its `external_id`, so only changes make new versions.
"""

import argparse
import sys
from pathlib import Path

from citewell import Client, IngestionFailed, TooLarge, ValidationFailed, WorkspaceClient
from citewell.types import Submission


def load(workspace: WorkspaceClient, folder: Path) -> int:
    """Return the number of files that failed."""
    failures = 0
    # Everything is sent first, so the server reads early files while later ones upload.
    sent: dict[str, Submission] = {}
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        name = path.relative_to(folder).as_posix()
        if any(part.startswith(".") for part in name.split("/")):
            continue
        try:
            sent[name] = workspace.upload(path, external_id=name, source="pipeline")
        except (OSError, TooLarge, ValidationFailed) as error:
            failures += 1
            print(f"failed {name}: {error}")

    for name, submission in sent.items():
        try:
            workspace.wait_for_document(submission, timeout=600)
            print(f"ready  {name}")
        except IngestionFailed as error:
            failures += 1
            print(f"failed {name}: {error}")
    return failures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Load a folder into a workspace.")
    parser.add_argument("workspace_id")
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    if not arguments.folder.is_dir():
        parser.error(f"{arguments.folder} is not a folder")
    with Client() as client:
        sys.exit(1 if load(client.workspace(arguments.workspace_id), arguments.folder) else 0)
