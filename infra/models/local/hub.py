"""Downloads a model's files from Hugging Face, through its client's own cache and settings."""

import os
from collections.abc import Sequence
from pathlib import Path

import httpx2

from infra.models.local.folders import UnsupportedModelError

# Left to itself, the client would wait for ever on a network that drops its packets.
_TIMEOUT = httpx2.Timeout(60, connect=10)


class HubUnreachableError(Exception):
    pass


def download(repository: str, revision: str | None, files: Sequence[str], scratch: Path) -> Path:
    """Return a folder with those of the files that the repository has.

    `scratch` is used when the client's cache cannot be written.
    """
    os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"
    import huggingface_hub
    from huggingface_hub import errors
    from huggingface_hub.utils import _http

    def client() -> httpx2.Client:
        made = _http.default_client_factory()
        made.timeout = _TIMEOUT
        return made

    def snapshot(cache: Path | None) -> Path:
        return Path(
            huggingface_hub.snapshot_download(
                repository, revision=revision, allow_patterns=list(files), cache_dir=cache
            )
        )

    huggingface_hub.set_client_factory(client)
    try:
        try:
            return snapshot(None)
        except OSError as error:
            if error.errno is None:  # The client's own errors are OSErrors too.
                raise
            return snapshot(scratch)
    except errors.HFValidationError:
        raise UnsupportedModelError("it is neither a folder nor a repository's name") from None
    except (errors.RepositoryNotFoundError, errors.RevisionNotFoundError):
        problem = "Hugging Face has no such repository or revision, or it needs HF_TOKEN"
        raise UnsupportedModelError(problem) from None
    except (OSError, httpx2.HTTPError) as error:
        cause = error.__cause__ or error
        if isinstance(cause, errors.OfflineModeIsEnabled):
            raise HubUnreachableError("HF_HUB_OFFLINE is set") from None
        raise HubUnreachableError(f"the download failed with {type(cause).__name__}") from None
