"""A real S3 server on loopback: SeaweedFS, which checks signatures and sizes.

with S3Server() as s3:
    bucket = s3.new_bucket()
    s3.client.put_object(Bucket=bucket, Key="a.txt", Body=b"text")
    subprocess.run(command, env={**os.environ, **s3.env})
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import sysconfig
import tempfile
import threading
from contextlib import ExitStack, suppress
from pathlib import Path
from uuid import uuid4

import boto3
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from infra.embedded_postgres.processes import tethered
from tests.support.server import wait_for

_KEY_ID, _SECRET = "citewell-test", "not-a-real-secret"


def aws_env(endpoint):
    """Settings under which boto3 looks nowhere else for an endpoint or for credentials."""
    return {
        "AWS_ENDPOINT_URL": endpoint,
        "AWS_ENDPOINT_URL_S3": endpoint,
        "AWS_IGNORE_CONFIGURED_ENDPOINT_URLS": "false",
        "AWS_ACCESS_KEY_ID": _KEY_ID,
        "AWS_SECRET_ACCESS_KEY": _SECRET,
        "AWS_SESSION_TOKEN": "",
        "AWS_DEFAULT_REGION": "us-east-1",
        "AWS_REGION": "us-east-1",
        "AWS_EC2_METADATA_DISABLED": "true",
        "AWS_CONFIG_FILE": os.devnull,
        "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
        "NO_PROXY": "127.0.0.1",
        "no_proxy": "127.0.0.1",
    }


def free_ports(count):
    with ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [listener.getsockname()[1] for listener in held]


class S3Server:
    def __enter__(self):
        self._folder = folder = Path(tempfile.mkdtemp(prefix="citewell-s3-"))
        identity = {
            "name": "test",
            "credentials": [{"accessKey": _KEY_ID, "secretKey": _SECRET}],
            "actions": ["Admin", "Read", "Write", "List", "Tagging"],
        }
        (folder / "s3.json").write_text(json.dumps({"identities": [identity]}))
        parts = ("s3", "master", "volume", "filer")
        names = [f"{part}.{port}" for part in parts for port in ("port", "port.grpc")]
        ports = dict(zip(names, free_ports(len(names)), strict=True))
        # SeaweedFS has no option to put these elsewhere.
        self._sockets = [f"/tmp/seaweedfs-{p}-grpc-{ports[f'{p}.port.grpc']}.sock" for p in parts]
        options = {
            **ports,
            "ip": "127.0.0.1",
            "ip.bind": "127.0.0.1",
            "master.telemetry": "false",
            "master.telemetry.url": "",
            "master.peers": "none",
            "master.volumeSizeLimitMB": 64,
            "volume.max": 1000,
            "volume.minFreeSpace": "1MiB",
            "dir": folder,
            "filer.localSocket": folder / "filer.sock",
            "s3": "true",
            "s3.config": folder / "s3.json",
            "s3.localSocket": folder / "s3.sock",
            "s3.autoCreateBucket": "false",
            "s3.port.iceberg": 0,
            "s3.port.lance": 0,
        }
        command = [Path(sysconfig.get_path("scripts"), "weed"), "server"]
        command += [f"-{name}={value}" for name, value in options.items()]
        with (folder / "log").open("wb") as log:
            self.process = subprocess.Popen(
                tethered(command, signal.SIGKILL),
                cwd=folder,
                env={"HOME": str(folder), "TMPDIR": str(folder)},
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
        self.port = ports["s3.port"]
        self.url = f"http://127.0.0.1:{self.port}"
        self.env = aws_env(self.url)
        self.client = boto3.Session(_KEY_ID, _SECRET, region_name="us-east-1").client(
            "s3",
            endpoint_url=self.url,
            config=Config(retries={"total_max_attempts": 1}, proxies={}, defaults_mode="legacy"),
        )
        try:
            wait_for(self._takes_objects, "the S3 server")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)
        for path in self._sockets:
            Path(path).unlink(missing_ok=True)

    def _takes_objects(self):
        assert self.process.poll() is None, (self._folder / "log").read_text()[-4000:]
        with suppress(BotoCoreError, ClientError):
            return self.client.put_object(Bucket=self.new_bucket(), Key="probe", Body=b"probe")
        return None

    def new_bucket(self):
        name = f"test-{uuid4().hex}"
        self.client.create_bucket(Bucket=name)
        return name

    def keys(self, bucket, prefix=""):
        pages = self.client.get_paginator("list_objects_v2").paginate(Bucket=bucket, Prefix=prefix)
        return sorted(item["Key"] for page in pages for item in page.get("Contents", []))


class Link:
    """A second address of a loopback server. While `up` is false, it drops every connection."""

    def __init__(self, port):
        self.up = True
        self._port = port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                threading.Thread(target=self._serve, args=[near], daemon=True).start()

    def _serve(self, near):
        with near, suppress(OSError), socket.create_connection(("127.0.0.1", self._port)) as far:
            answers = threading.Thread(target=self._pass_on, args=[far, near], daemon=True)
            answers.start()
            self._pass_on(near, far)
            answers.join()

    def _pass_on(self, source, sink):
        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        with suppress(OSError):
            while (piece := source.recv(2**16)) and self.up:
                sink.sendall(piece)
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)
