"""A real `citewell serve` in a subprocess, for any test that needs the whole service."""

import os
import re
import shutil
import signal
import ssl
import subprocess
import sys
import tempfile
import time
import weakref
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

import platformdirs
import psutil

from infra.embedded_postgres import EmbeddedPostgres, cluster
from infra.embedded_postgres.processes import end_processes

CITEWELL = (sys.executable, "-P", "-m", "app.cli")
# Generous, because it only bounds a hang: no test measures time.
PATIENCE_SECONDS = 120
# For a short-lived client of plain HTTP, which would otherwise load every trusted certificate.
TRUST_NOBODY = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)

T = TypeVar("T")


def wait_for(
    condition: Callable[[], T | None], what: str = "the condition", longest_pause: float = 0.25
) -> T:
    began = time.monotonic()
    while not (result := condition()):
        waited = time.monotonic() - began
        assert waited < PATIENCE_SECONDS, f"gave up waiting for {what}"
        # Asking often would take the processor from the work that is waited for.
        time.sleep(min(0.03 + waited / 4, longest_pause))
    return result


class Server:
    """It can be started again after `stop` or `kill`, and then keeps its port.

    Pass `env` to a CLI subprocess to have it find this instance.
    """

    template: Path | None = None
    """If set, a folder for an empty cluster, which `start` copies to save running initdb again."""

    def __init__(
        self,
        data_dir: Path,
        env: Mapping[str, str] | None = None,
        *,
        port: int = 0,
        command: Sequence[str] = CITEWELL,
    ) -> None:
        self.data_dir = Path(data_dir)
        self.port = port
        self.home = Path(tempfile.mkdtemp(prefix="citewell-test-"))
        weakref.finalize(self, shutil.rmtree, self.home, ignore_errors=True)
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("CITEWELL_", "XDG_"))
        }
        self.env = {
            **inherited,
            "HOME": str(self.home),
            "XDG_CACHE_HOME": str(platformdirs.user_cache_path()),
            "CITEWELL_RATE_LIMITS": "off",
            **(env or {}),
        }
        self.process: subprocess.Popen[bytes] | None = None
        self._command = command
        self._log_file = self.home / "serve.log"
        self._log_file.touch()

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.port}"

    @property
    def is_running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    @property
    def token(self) -> str:
        given = self.env.get("CITEWELL_ADMIN_TOKEN")
        return given or (self.data_dir / "admin-token").read_text().strip()

    @property
    def log(self) -> str:
        """All that every start has written to stdout and stderr."""
        return self._log_file.read_text(errors="replace")

    @property
    def owner_database_url(self) -> str:
        return self.env.get("CITEWELL_DATABASE_URL") or EmbeddedPostgres(self.data_dir).url

    def launch(self) -> subprocess.Popen[bytes]:
        """Start it without waiting."""
        arguments = ["serve", "--data-dir", str(self.data_dir), "--port", str(self.port)]
        with self._log_file.open("ab") as log:
            self.process = subprocess.Popen(
                [*self._command, *arguments],
                env=self.env,
                cwd=self.home,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        return self.process

    def start(self) -> Self:
        self._copy_template()
        earlier = len(self.log)
        process = self.launch()

        def announcement() -> re.Match[str] | None:
            assert process.poll() is None, f"it exited with status {process.returncode}"
            return re.search(r"is ready at http://127\.0\.0\.1:(\d+)\n", self.log[earlier:])

        try:
            self.port = int(wait_for(announcement, "it to be ready")[1])
        except AssertionError as error:
            self.kill()
            raise AssertionError(f"serve did not start: {error}\n{self.log[earlier:]}") from None
        return self

    def _copy_template(self) -> None:
        home = self.data_dir / "postgres"
        is_usual = self._command is CITEWELL and "CITEWELL_DATABASE_URL" not in self.env
        if self.template and is_usual and not home.exists():
            if not (self.template / "cluster").exists():
                cluster.create(self.template / "cluster", self.template / "password", time.sleep)
            self.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
            subprocess.run(["cp", "-Rp", self.template, home], check=True)

    def stop(self, number: signal.Signals = signal.SIGTERM) -> int | None:
        """Signal the supervisor alone, and return its exit status."""
        if self.process is None:
            return None
        self.process.send_signal(number)
        try:
            return self.process.wait(PATIENCE_SECONDS)
        except subprocess.TimeoutExpired:
            self.kill()
            raise AssertionError(f"serve did not stop:\n{self.log}") from None

    def kill(self) -> None:
        """SIGKILL the supervisor and all that it started, as a power cut would."""
        if self.process is None or self.process.poll() is not None:
            return
        # Frozen, it can start nothing new while we list its descendants.
        self.process.send_signal(signal.SIGSTOP)
        end_processes(self.descendants(), signal.SIGKILL, PATIENCE_SECONDS)
        self.process.kill()
        self.process.wait()

    def descendants(self) -> list[psutil.Process]:
        assert self.process is not None
        return psutil.Process(self.process.pid).children(recursive=True)

    def api_pid(self) -> int:
        return self._child_pid("app.api_process")

    def worker_pid(self) -> int:
        return self._child_pid("app.worker_process")

    def postgres_pid(self) -> int:
        return self._child_pid("--listen_addresses=")

    def _child_pid(self, argument: str) -> int:
        """If the child is being restarted, this waits for the new one."""

        def find() -> int | None:
            assert self.process is not None
            assert self.process.poll() is None, f"serve has exited:\n{self.log}"
            for child in psutil.Process(self.process.pid).children():
                with suppress(psutil.Error):
                    if argument in child.cmdline():
                        return child.pid
            return None

        return wait_for(find, argument)
