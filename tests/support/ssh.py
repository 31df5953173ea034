"""An SSH server on the loopback address, which runs real commands in a folder of the test's."""

import asyncio
import os
import sys
import threading
import warnings
from contextlib import suppress
from subprocess import PIPE

with warnings.catch_warnings(action="ignore"):  # About DSA, which no test uses.
    import asyncssh


def new_key():
    return asyncssh.generate_private_key("ssh-ed25519")


def public_key(key=None):
    return (key or new_key()).export_public_key().decode()


async def _copy(source, target, then):
    with suppress(OSError, asyncssh.Error):
        while data := await source.read(2**16):
            target.write(data)
            await target.drain()
    then()


class SshHost:
    """`sessions` holds what clients asked for. As with sshd, a lost client only closes pipes."""

    def __init__(self, folder):
        self.home, self.key_file = folder / "home", folder / "client-key"
        self.home.mkdir()
        self.key, client = new_key(), new_key()
        client.write_private_key(self.key_file)
        self._authorised = asyncssh.import_authorized_keys(public_key(client))
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self.sessions = []

    def __enter__(self):
        self._thread.start()
        self._server = self._wait(self._listen())
        self.port = self._server.get_port()
        return self

    def __exit__(self, *_):
        self.drop_connections()
        self._wait(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def settings(self, **more):
        return {
            "host": "127.0.0.1",
            "port": self.port,
            "user": "runner",
            "key_file": self.key_file,
            "host_key": public_key(self.key),
            "workspaces": "*",
            "python": sys.executable,
            **more,
        }

    def env(self, **more):
        return {f"CITEWELL_SSH_{n.upper()}": str(v) for n, v in self.settings(**more).items()}

    def folder_of(self, workspace_id):
        return self.home / "citewell" / str(workspace_id)

    def present(self, key):
        """Show later clients this host key."""
        self._server.update(server_host_keys=[key])

    def drop_connections(self):
        for session in self.sessions:
            self._loop.call_soon_threadsafe(session["connection"].abort)

    def _wait(self, work):
        return asyncio.run_coroutine_threadsafe(work, self._loop).result()

    async def _listen(self):
        return await asyncssh.listen(
            "127.0.0.1",
            0,
            server_host_keys=[self.key],
            authorized_client_keys=self._authorised,
            process_factory=self._serve,
            encoding=None,
            gss_host=None,
        )

    async def _close(self):
        self._server.close()
        others = asyncio.all_tasks() - {asyncio.current_task()}
        await asyncio.gather(*others, return_exceptions=True)

    async def _serve(self, client):
        asked = {"command": client.command, "terminal": client.term_type, "env": dict(client.env)}
        about = {"user": "username", "connection": "connection"}
        self.sessions.append(asked | {n: client.get_extra_info(v) for n, v in about.items()})
        child = await asyncio.create_subprocess_shell(
            client.command,
            stdin=PIPE,
            stdout=PIPE,
            stderr=PIPE,
            cwd=self.home,
            env={"PATH": os.environ["PATH"], "HOME": str(self.home)},
            start_new_session=True,
        )
        feeding = asyncio.create_task(_copy(client.stdin, child.stdin, child.stdin.close))
        await asyncio.gather(
            _copy(child.stdout, client.stdout, lambda: None),
            _copy(child.stderr, client.stderr, lambda: None),
        )
        client.exit(await child.wait())
        await feeding
