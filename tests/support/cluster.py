"""`citewell api` and `citewell worker` processes, on a real Postgres, Redis and S3 server."""

import os
import signal
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import httpx2

from infra.embedded_postgres.processes import tethered
from tests.support.postgres import Postgres, pgbouncer
from tests.support.redis import RedisServer
from tests.support.s3 import Link, S3Server, aws_env, free_ports
from tests.support.server import CITEWELL, PATIENCE_SECONDS, TRUST_NOBODY, wait_for

TOKEN = "the-administrator-token-of-a-test"


class Node:
    """One process. It can be started again after `stop`."""

    def __init__(self, cluster, kind):
        (self.port,) = free_ports(1)
        self.url = f"http://127.0.0.1:{self.port}"
        self._arguments = ["api", "--port", self.port] if kind == "api" else [kind]
        self._cluster = cluster
        self.log_file = cluster.folder / f"{kind}-{self.port}.log"

    def start(self):
        with self.log_file.open("ab") as log:
            command = tethered([*CITEWELL, *self._arguments], signal.SIGKILL)
            self.process = subprocess.Popen(command, env=self._cluster.env, stdout=log, stderr=log)
        return self

    def stop(self, number=signal.SIGKILL):
        self.process.send_signal(number)
        return self.process.wait(PATIENCE_SECONDS)

    def readiness(self):
        assert self.process.poll() is None, self.log_file.read_text()
        with suppress(httpx2.TransportError):
            url = f"{self.url}/health/ready"
            return httpx2.get(url, timeout=30, trust_env=False, verify=TRUST_NOBODY)
        return None

    def await_ready(self):
        wait_for(lambda: (answer := self.readiness()) and answer.is_success, "the API")
        return self


class Cluster:
    def __init__(self, stack, folder, env, *, pooled):
        self.folder, self._stack = folder, stack
        self.postgres = stack.enter_context(Postgres(folder / "postgres"))
        self.redis = stack.enter_context(RedisServer())
        self.s3 = s3 = stack.enter_context(S3Server())
        self.bucket = s3.new_bucket()
        self.s3_link = stack.enter_context(Link(s3.port))
        inherited = {n: value for n, value in os.environ.items() if not n.startswith("CITEWELL_")}
        self.env = {
            **inherited,
            **aws_env(self.s3_link.url),
            "CITEWELL_DATA_DIR": str(folder / "unused"),
            "CITEWELL_DATABASE_URL": self.postgres.url,
            "CITEWELL_BROKER_URL": self.redis.url,
            "CITEWELL_STORAGE_URL": f"s3://{self.bucket}/citewell",
            "CITEWELL_SECRET_KEY": "the-secret-key-of-a-test-and-of-nothing-else",
            "CITEWELL_ADMIN_TOKEN": TOKEN,
            **env,
        }
        if pooled:
            password = self.env["CITEWELL_DATABASE_APP_PASSWORD"] = "another-password"
            pooler = pgbouncer(self.postgres, folder, {"kb_app": password})
            self.env["CITEWELL_DATABASE_URL"] = stack.enter_context(pooler)

    def run(self, *arguments, **env):
        command = [*CITEWELL, *map(str, arguments)]
        return subprocess.run(command, env=self.env | env, capture_output=True, text=True)

    def start(self, kind):
        node = Node(self, kind).start()
        self._stack.callback(node.stop)
        return node


@contextmanager
def running_cluster(folder, env, *, pooled=False):
    with ExitStack() as stack:
        yield Cluster(stack, folder, env, pooled=pooled)
