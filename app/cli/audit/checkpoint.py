"""The checkpoint file: the heads of each log, as the last clean verification saw them."""

import json
import os
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from app.cli.errors import CliError, Json
from app.cli.output import readable

Checkpoints = dict[str, list[Json]]
"""By the id of the workspace."""


def as_logs(checkpoints: Checkpoints) -> list[Json]:
    return [{"workspace_id": log, "checkpoint": heads} for log, heads in checkpoints.items()]


def read(path: Path) -> Checkpoints:
    try:
        logs = json.loads(path.read_bytes())["logs"]
        return {log["workspace_id"]: [*log["checkpoint"]] for log in logs}
    except FileNotFoundError:
        return {}
    except OSError as error:
        message = f"Cannot read {readable(path)}: {error.strerror}."
    except (ValueError, LookupError, TypeError, RecursionError):
        message = f"{readable(path)} is not a checkpoint file. It was left as it is."
    raise CliError("BAD_CHECKPOINT", message)


def write(path: Path, checkpoints: Checkpoints) -> None:
    """All or nothing, since half a file would lose the anchor."""
    target = path.resolve()
    draft = target.with_name(f".checkpoint-{uuid4()}")
    try:
        with draft.open("x", encoding="utf-8") as file:
            print(json.dumps({"logs": as_logs(checkpoints)}, indent=2), file=file, flush=True)
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        message = f"No tampering was found, but {readable(path)} cannot be written: "
        raise CliError("BAD_CHECKPOINT", f"{message}{error.strerror}.") from None
