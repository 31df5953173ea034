"""Downloads a model's files from Hugging Face, through its client's own cache and settings."""

import os
from collections.abc import Sequence
from pathlib import Path

import httpx2

from infra.models.local.folders import UnsupportedModelError

# Left to itself, the client would wait for ever on a network that drops its packets.
_CONNECT_SECONDS, _MOST_SECONDS = 10, 60


class HubUnreachableError(Exception):
    pass


def download(repository: str, revision: str | None, files: Sequence[str], scratch: Path) -> Path:
    """Return a folder with those of the files that the repository has.

    `scratch` is used when the client's cache cannot be written.
    """
    os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"
    import huggingface_hub
    from huggingface_hub import constants, errors
    from huggingface_hub.utils import _http

    def client() -> httpx2.Client:
        made = _http.default_client_factory()
        patience = min(constants.HF_HUB_ETAG_TIMEOUT, _MOST_SECONDS)
        made.timeout = httpx2.Timeout(patience, connect=_CONNECT_SECONDS)
        return made

    def snapshot(cache: Path | None) -> Path:
        return Path(
            huggingface_hub.snapshot_download(
                repository,
                revision=revision,
                allow_patterns=list(files),
                cache_dir=cache,
                local_files_only=bool(obstacle),
            )
        )

    huggingface_hub.set_client_factory(client)
    obstacle = "HF_HUB_OFFLINE is set" if constants.HF_HUB_OFFLINE else ""
    try:
        address = huggingface_hub.hf_hub_url(repository, "config.json", revision=revision)
        obstacle = obstacle or _obstacle(client(), address)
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
        cause = type(error.__cause__ or error).__name__
        raise HubUnreachableError(obstacle or f"the download failed with {cause}") from None


def _obstacle(client: httpx2.Client, address: str) -> str:
    """Ask the hub once. Its client would try for minutes, while the service waits to start."""
    try:
        with client:
            status = client.head(address, follow_redirects=False).status_code
    except httpx2.HTTPError as error:
        return f"Hugging Face could not be reached ({type(error).__name__})"
    return f"Hugging Face answered {status}" if status >= 500 else ""
