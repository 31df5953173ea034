"""Runs every check at once, and waits a bounded time for them."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import structlog

from app.doctor import backends, database, folders, models, people, remote
from app.doctor.environment import Setup, read_environment
from app.doctor.findings import Finding, Findings, failed, keep_cause, skipped
from app.doctor.secrecy import without_secrets
from infra.errors import StartupError

# With each check, how the names of the variables that it depends on begin, after CITEWELL_.
_CHECKS: list[tuple[str, Callable[[Setup], Findings], tuple[str, ...]]] = [
    ("data folder", folders.data_folder, ("DATA_DIR",)),
    ("temporary folder", folders.temporary_folder, ()),
    ("postgres", database.postgres, ("DATABASE_URL", "SECRET_KEY")),
    ("redis", backends.redis_server, ("BROKER_URL",)),
    ("s3", backends.bucket, ("STORAGE_URL",)),
    ("local model", models.local_model, ()),
    ("embedding", models.embedding, ("EMBEDDING_BASE_URL", "EMBEDDING_MODEL")),
    ("chat", models.chat, ("CHAT_BASE_URL", "CHAT_MODEL", "CHAT_KIND")),
    ("rerank", models.rerank, ("RERANK_BASE_URL", "RERANK_MODEL", "RERANK_FOLDER")),
    ("oidc", people.identity_provider, ("OIDC_",)),
    ("smtp", people.mail, ("SMTP_URL",)),
    ("ssh", remote.ssh_host, ("SSH_",)),
    ("api", people.local_api, ()),
    ("public url", people.public_url, ("PUBLIC_URL",)),
    ("web app", folders.web_app, ()),
    ("traces", backends.traces, ()),
]


class _Check(threading.Thread):
    def __init__(self, name: str, check: Callable[[Setup], Findings], setup: Setup) -> None:
        super().__init__(name=name, daemon=True)
        self._check, self._setup = check, setup
        self._found: list[Finding] = []

    def run(self) -> None:
        try:
            for finding in self._check(self._setup):
                self._found.append(finding)
        except StartupError as error:
            self._found.append(failed(self.name, "Citewell would not start.", str(error)))
        except Exception as error:
            # Its text could quote a secret.
            problem = f"The check ended in an unexpected {type(error).__name__}."
            self._found.append(failed(self.name, problem, "Check this service's settings."))

    def findings(self, deadline: float) -> list[Finding]:
        self.join(max(0, deadline - time.monotonic()))
        if not self.is_alive():
            return self._found
        fix = "Check the address and any firewall on the way, or allow more with --timeout."
        return [*self._found, failed(self.name, "There was no answer in time.", fix)]


def is_still_waiting() -> bool:
    return any(isinstance(thread, _Check) for thread in threading.enumerate())


def examine(data_dir: Path | None, seconds: float) -> list[Finding]:
    structlog.configure(processors=[keep_cause])
    logging.disable()
    setup, findings = read_environment(data_dir)
    running = {}
    for name, check, needs in _CHECKS:
        if not any(each.removeprefix("CITEWELL_").startswith(needs) for each in setup.invalid):
            running[name] = _Check(name, check, setup)
            running[name].start()
    deadline = time.monotonic() + seconds
    for name, _, _ in _CHECKS:
        unchecked = [skipped(name, "Its settings must be mended first.")]
        findings += running[name].findings(deadline) if name in running else unchecked
    hide = without_secrets()
    return [replace(found, message=hide(found.message)) for found in findings]
