"""The process that downloads and converts one model.

It is a process of its own because converting takes libraries and memory that the service has no
further use for. It prints the reason for a failure, and its status tells the kind.
"""

import fcntl
import logging
import shutil
import sys
import tempfile
from pathlib import Path

from infra.models.local import bert, folders, hub
from infra.models.local.descriptors import Descriptor, Task
from infra.models.local.encoder import Encoder
from infra.models.local.folders import TOKENIZER, WEIGHTS, UnsupportedModelError
from infra.models.local.mapping import flush
from infra.models.local.store import DESCRIPTOR, MODEL, UNSUPPORTED, Source


def prepare(source: Source, target: Path) -> None:
    """Put the model's graph, tokenizer and descriptor in `target`, all at once.

    What is there already stays if it works, and until there is something to replace it.
    """
    if _works(target):
        return
    target.parent.mkdir(parents=True, exist_ok=True)
    with target.with_name(f".{target.name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if _works(target):
            return
        draft = target.with_name(f".{target.name}.draft")
        shutil.rmtree(draft, ignore_errors=True)
        draft.mkdir()
        try:
            with tempfile.TemporaryDirectory() as scratch:
                _write(source, source.folder or _download(source, Path(scratch)), draft)
            flush(draft)
            shutil.rmtree(target, ignore_errors=True)
            draft.rename(target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)


def _works(folder: Path) -> bool:
    try:
        descriptor = Descriptor.model_validate_json((folder / DESCRIPTOR).read_bytes())
        Encoder.open(descriptor, folder / MODEL, folder / TOKENIZER).check()
    except Exception:  # The runtime's errors have no common base.
        return False
    return True


def _download(source: Source, scratch: Path) -> Path:
    folder = hub.download(source.repository, source.revision, folders.SMALL_FILES, scratch)
    commit = folder.name
    if bert.can_convert(folders.read_json(folder / "config.json", {})):
        folder = hub.download(source.repository, commit, [WEIGHTS], scratch)
    if not (folder / WEIGHTS).is_file():
        exports = [name + suffix for name in folders.EXPORTS for suffix in ("", "_data")]
        folder = hub.download(source.repository, commit, exports, scratch)
    return folder


def _write(source: Source, folder: Path, draft: Path) -> None:
    config = folders.read_json(folder / "config.json", {})
    converts = bert.can_convert(config) and (folder / WEIGHTS).is_file()
    weights = folder / WEIGHTS if converts else folders.export_in(folder)
    if not weights and config and not bert.can_convert(config):
        raise UnsupportedModelError(
            f"its architecture, {config.get('model_type')}, is not plain "
            f"{', '.join(bert.FAMILY)}, and it has no ONNX export"
        )
    if not weights or not (folder / TOKENIZER).is_file():
        raise UnsupportedModelError(
            f"it must hold {TOKENIZER}, and either {MODEL} or {WEIGHTS} with config.json"
        )
    descriptor = folders.describe(folder, weights, source.name, source.task)
    if source.pinned and descriptor != source.pinned:
        raise hub.HubUnreachableError(f"{weights} has the wrong checksum, and must be deleted")
    shutil.copyfile(folder / TOKENIZER, draft / TOKENIZER)
    if converts:
        bert.convert(weights, config, source.task, draft / MODEL)
    else:
        for part in weights.parent.glob(f"{MODEL}*"):
            shutil.copyfile(part, draft / part.name)
    Encoder.open(descriptor, draft / MODEL, draft / TOKENIZER).check()
    (draft / DESCRIPTOR).write_text(descriptor.model_dump_json(indent=2))


def main() -> None:
    name, task, target = sys.argv[1:]
    logging.disable(logging.WARNING)  # The quantiser gives advice that does not apply.
    try:
        prepare(Source.named(name, Task(task)), Path(target))
    except (hub.HubUnreachableError, OSError) as error:
        print(error)
        sys.exit(1)
    except Exception as error:  # The libraries' errors have no common base.
        print(error)
        sys.exit(UNSUPPORTED)


if __name__ == "__main__":
    main()
