"""A real nginx on loopback. Beyond its paths and `more`, every setting is the default."""

import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from infra.embedded_postgres.processes import tethered
from tests.support.programs import require_program
from tests.support.s3 import free_ports
from tests.support.server import wait_for


@contextmanager
def nginx(upstream, more="", around="", groups=""):
    """Yields its URL. `more` goes in the location, `around` in the server and `groups` above it."""
    binary = require_program("nginx", package="nginx-light")
    (port,) = free_ports(1)
    with tempfile.TemporaryDirectory() as folder:
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        Path(folder, "nginx.conf").write_text(f"""
            daemon off; master_process off; pid pid; events {{}}
            http {{
                access_log off; {" ".join(f"{kind}_temp_path {kind};" for kind in kinds)}
                {groups}
                server {{
                    listen 127.0.0.1:{port}; {around}
                    location / {{ proxy_pass {upstream}; {more} }}
                }}
            }}
        """)
        command = [binary, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        with subprocess.Popen(tethered(command, signal.SIGKILL)) as process:

            def listens():
                assert process.poll() is None, "nginx has exited"
                with socket.socket() as probe:
                    return probe.connect_ex(("127.0.0.1", port)) == 0

            try:
                wait_for(listens, "nginx")
                yield f"http://127.0.0.1:{port}"
            finally:
                process.kill()
