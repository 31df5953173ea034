"""The life cycle of the embedded server."""

import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, Self

import psutil

from infra.embedded_postgres import cluster, socket_folder
from infra.embedded_postgres.account import server_uid
from infra.embedded_postgres.files import folder_mark, try_lock
from infra.embedded_postgres.processes import Pause, end_processes, find_processes, tethered
from infra.errors import StartupError

_SHUTDOWN_SECONDS = 3
_PID_FILE_STATUS_LINE = 7


class EmbeddedPostgres:
    """Postgres with an empty database `citewell`, kept in `data_dir/postgres`.

    On Linux the server stops when the thread that started it ends.
    """

    def __init__(self, data_dir: Path, pause: Pause = time.sleep) -> None:
        self._home = data_dir.resolve() / "postgres"
        self._cluster = self._home / "cluster"
        self._password_file = self._home / "password"
        self.log_file = self._home / "log"
        self._pause = pause
        self._uid: int | None = None
        self._lock: BinaryIO | None = None
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def exists(self) -> bool:
        """Whether the cluster has been created."""
        return self._cluster.exists()

    @property
    def url(self) -> str:
        """The superuser's libpq URL while the server runs, whichever process started it."""
        return self.url_of(cluster.DATABASE)

    def url_of(self, database: str) -> str:
        password = self._password_file.read_text().strip()
        address = f"host={socket_folder.current(self._home)}&port={socket_folder.PORT}"
        return f"postgresql://{cluster.SUPERUSER}:{password}@/{database}?{address}"

    @property
    def pid(self) -> int:
        """The postmaster's, whichever process started it."""
        return int(self._pid_file()[0])

    def exit_status(self) -> int | None:
        return self._process.poll() if self._process else None

    def start(self) -> None:
        """Create the cluster if need be, and return once the server accepts connections."""
        self._claim()
        try:
            self._end_remains()
            if not self._cluster.exists():
                cluster.create(self._cluster, self._password_file, self._pause)
            if not self._password_file.exists():
                raise StartupError(f"{self._password_file} is missing. Restore it from a backup.")
            socket_folder.prepare(self._home)
            with suppress(FileNotFoundError):
                self.log_file.replace(self.log_file.with_suffix(".previous"))
            self._launch()
        except BaseException:
            self.stop()
            raise

    def restart(self) -> None:
        """Replace a server that has died. The URL stays the same."""
        self._end_remains()
        self._launch()

    def stop(self) -> None:
        if self._lock is None:
            return
        if self._process:
            self._process.send_signal(signal.SIGINT)
            try:
                self._process.wait(_SHUTDOWN_SECONDS)
            except subprocess.TimeoutExpired:
                # Nothing committed is lost: the next start replays the write-ahead log.
                self._process.kill()
                self._process.wait()
        self._end_remains()
        socket_folder.remove(self._home)
        self._lock.close()
        self._lock = self._process = None

    def _claim(self) -> None:
        self._home.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._home.mkdir(mode=0o700, exist_ok=True)
        if self._home.stat().st_uid != os.geteuid():
            raise StartupError(
                f"{self._home} belongs to another user. "
                "Run Citewell as that user, or choose another folder with --data-dir."
            )
        # This folder alone keeps other users from the cluster, the password and the socket.
        self._home.chmod(0o700)
        self._uid = server_uid()
        lock = try_lock(self._home / "lock")
        if lock is None:
            raise StartupError(f"The database in {self._home} is in use by another process.")
        self._lock = lock

    def _launch(self) -> None:
        cluster.configure(self._cluster, self._uid)
        # No server of ours is left, but Postgres would believe these files if their pid had been
        # reused. Its shared memory interlock still refuses a second server on the same cluster.
        (self._cluster / "postmaster.pid").unlink(missing_ok=True)
        socket_folder.clear(self._home)
        options = [
            f"--cluster_name={self._name()}",
            "--listen_addresses=",
            f"--port={socket_folder.PORT}",
            f"--unix_socket_directories={socket_folder.current(self._home)}",
            "--unix_socket_permissions=0700",
        ]
        command: list[str | Path] = [cluster.program("postgres"), "-D", self._cluster, *options]
        with self.log_file.open("ab") as log:
            self._process = subprocess.Popen(
                tethered(command, signal.SIGINT, self._uid),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=cluster.ENVIRONMENT,
                cwd="/",
                start_new_session=True,
            )
        # There is no time limit, because recovery after a crash takes as long as it takes.
        while not self._is_ready():
            if self._process.poll() is not None:
                tail = "\n".join(self.log_file.read_text(errors="replace").splitlines()[-8:])
                raise StartupError(f"Postgres could not start. {self.log_file} ends with:\n{tail}")
            self._pause(0.02)

    def _is_ready(self) -> bool:
        try:
            return self._pid_file()[_PID_FILE_STATUS_LINE].strip() == b"ready"
        except (FileNotFoundError, IndexError):
            return False

    def _pid_file(self) -> list[bytes]:
        return (self._cluster / "postmaster.pid").read_bytes().splitlines()

    def _name(self) -> str:
        return f"citewell-{folder_mark(self._home)}"

    def _end_remains(self) -> None:
        """End every process of this cluster. Only the holder of the lock may call this."""
        name = self._name()

        # Titles are the proof, because root in a container may not read the working directory
        # or the environment of another user's process.
        def is_ours(process: psutil.Process) -> bool:
            title = " ".join(process.cmdline())
            return process.name() == "postgres" and (
                f" --cluster_name={name} " in title or title.startswith(f"postgres: {name}: ")
            )

        uid = os.geteuid() if self._uid is None else self._uid
        for number in (signal.SIGQUIT, signal.SIGKILL):
            end_processes(find_processes(uid, is_ours), number, 1)
