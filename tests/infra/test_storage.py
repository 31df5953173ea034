"""What both stores must do, then what is particular to each."""

import errno
import io
import ipaddress
import os
import random
import ssl
import subprocess
import sys
import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from uuid import uuid4

import httpx2
import psutil
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from infra.errors import OutageError, StartupError, UnavailableError
from infra.storage import open_storage
from tests.support.s3 import Link, S3Server, aws_env

SECRET = "s" * 32
LARGE = random.Random(0).randbytes(9 * 2**20)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")


class Stream(io.RawIOBase):
    """It cannot seek, and may fail in place of ending."""

    def __init__(self, content, fault=None):
        self._content, self._fault = io.BytesIO(content), fault

    def readable(self):
        return True

    def readinto(self, buffer):
        if not (count := self._content.readinto(buffer)) and self._fault:
            raise self._fault
        return count


@pytest.fixture(scope="module")
def s3():
    with S3Server() as running:
        running.bucket = running.new_bucket()
        yield running


@pytest.fixture
def open_s3(monkeypatch, tmp_path):
    def open_at(endpoint, url, **env):
        monkeypatch.delenv("AWS_PROFILE", raising=False)
        for name, value in {**aws_env(endpoint), **env}.items():
            monkeypatch.setenv(name, value)
        return open_storage(url, tmp_path / "unused", SECRET)

    return open_at


@pytest.fixture
def bucket(s3, open_s3):
    return open_s3(s3.url, f"s3://{s3.bucket}/{uuid4()}")


@pytest.fixture
def folder(tmp_path):
    return open_storage(None, tmp_path / "objects", SECRET)


@pytest.fixture(params=["folder", "bucket"])
def store(request):
    return request.getfixturevalue(request.param)


def read(store, key):
    with store.get(key) as content:
        return content.read()


def target_for(store, key, size):
    return store.create_upload(key, size, datetime.now(UTC) + timedelta(hours=1), "unused")


def send(target, content, url=None):
    return httpx2.put(
        url or target.url, content=content, headers=target.headers, trust_env=False, timeout=60
    )


@pytest.mark.parametrize("content", [b"", b"Hello", LARGE], ids=len)
@pytest.mark.parametrize("source", [io.BytesIO, Stream])
def test_what_is_put_comes_back(store, content, source):
    store.put("w/files/a", source(content))
    assert store.head("w/files/a") == len(content)
    assert read(store, "w/files/a") == content
    with store.as_file("w/files/a") as path:
        assert path.read_bytes() == content


def test_put_starts_where_the_file_stands(store):
    file = io.BytesIO(b"Skip this")
    file.read(5)
    store.put("w/a", file)
    assert read(store, "w/a") == b"this"


def test_a_put_that_breaks_off_leaves_the_old_object(store):
    store.put("w/a", io.BytesIO(b"Old"))
    with pytest.raises(ConnectionError):
        store.put("w/a", Stream(LARGE, ConnectionError()))
    assert read(store, "w/a") == b"Old"


def test_a_missing_key(store):
    assert store.head("w/a") is None
    store.delete("w/a")
    with pytest.raises(FileNotFoundError):
        store.get("w/a")
    with pytest.raises(FileNotFoundError), store.as_file("w/a"):
        pass
    with pytest.raises(FileNotFoundError):
        store.copy("w/a", "w/b")
    assert store.head("w/b") is None


def test_a_copy_does_not_follow_its_source(store):
    store.put("w/uploads/a", io.BytesIO(b"First"))
    store.copy("w/uploads/a", "w/files/b")
    store.put("w/uploads/a", io.BytesIO(b"Other"))
    store.delete("w/uploads/a")
    assert store.head("w/uploads/a") is None
    assert read(store, "w/files/b") == b"First"


@pytest.mark.parametrize("prefix", ["w", "w/"])
def test_deleting_a_prefix_spares_its_neighbours(store, prefix):
    keys = ["w/files/a", "w/uploads/b", "w2/files/a"]
    for key in keys:
        store.put(key, io.BytesIO(b"x"))
    store.delete_prefix(prefix)
    store.delete_prefix(prefix)
    assert [store.head(key) for key in keys] == [None, None, 1]


@pytest.mark.parametrize("prefix", ["", ".", "w/.."])
def test_the_whole_store_is_no_prefix(store, prefix):
    with pytest.raises(ValueError, match="inside the store"):
        store.delete_prefix(prefix)


@pytest.mark.parametrize("key", ["../outside", "/absolute"])
def test_no_key_leads_out_of_the_folder(folder, key):
    with pytest.raises(ValueError, match="inside the store"):
        folder.head(key)


def test_a_full_disk_is_named_and_leaves_nothing(folder, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(UnavailableError, match="disk is full"):
        folder.put("w/a", io.BytesIO(b"Hello"))
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_deleting_a_prefix_goes_past_the_first_page(s3, bucket):
    def short_pages(params, **_):
        params["MaxKeys"] = 3

    bucket._client.meta.events.register("provide-client-params.s3.ListObjectsV2", short_pages)
    for number in range(10):
        bucket.put(f"w/{number}", io.BytesIO(b"x"))
    bucket.delete_prefix("w")
    assert not any(bucket.head(f"w/{number}") for number in range(10))


def test_a_presigned_address_takes_one_key_at_one_size(bucket):
    target = target_for(bucket, "w/a", 5)
    assert "X-Amz-Algorithm=AWS4-HMAC-SHA256" in target.url
    assert send(target, b"Too long").status_code == 403
    assert send(target, b"Few").status_code == 403
    assert send(target, b"Hello", target.url.replace("/w/a?", "/w/b?")).status_code == 403
    assert bucket.head("w/a") is None
    assert send(target, b"Hello").is_success
    assert read(bucket, "w/a") == b"Hello"


def test_uploads_are_signed_for_the_public_endpoint(s3, open_s3):
    with Link(s3.port) as public:
        store = open_s3(s3.url, f"s3://{s3.bucket}/a/b/?public_endpoint={public.url}")
        target = target_for(store, "w/a", 5)
        assert target.url.startswith(public.url)
        assert send(target, b"Hello").is_success
        public.up = False
        assert read(store, "w/a") == b"Hello"
    assert s3.keys(s3.bucket, "a/") == ["a/b/w/a"]


def test_an_outage_passes(s3, open_s3):
    with Link(s3.port) as link:
        store = open_s3(link.url, f"s3://{s3.bucket}/{uuid4()}")
        store.put("w/a", io.BytesIO(b"Hello"))
        link.up = False
        for call in (store.head, store.get, store.delete, store.delete_prefix):
            with pytest.raises(OutageError):
                call("w/a")
        with pytest.raises(OutageError):
            store.put("w/a", io.BytesIO(b"Other"))
        link.up = True
        assert read(store, "w/a") == b"Hello"


def test_wrong_settings_are_not_taken_for_a_missing_object(s3, open_s3):
    with pytest.raises(OutageError):
        open_s3(s3.url, "s3://no-such-bucket").get("w/a")
    with pytest.raises(OutageError):
        open_s3(s3.url, f"s3://{s3.bucket}", AWS_SECRET_ACCESS_KEY="wrong").get("w/a")


@pytest.mark.parametrize(
    "url",
    [
        "bucket",
        "s3://",
        "gs://bucket",
        "s3://key:hunter2@bucket",
        "s3://bucket:9000/prefix",
        "s3://bucket/a/../b",
        "s3://bucket?region=x",
        "s3://bucket?public_endpoint=no-scheme",
    ],
)
def test_a_bad_url_stops_the_start(s3, open_s3, url):
    with pytest.raises(StartupError, match="storage URL") as caught:
        open_s3(s3.url, url)
    assert "hunter2" not in str(caught.value)


@linux_only
def test_a_local_copy_is_open_to_a_child_and_does_not_survive_sigkill(s3, tmp_path):
    script = """
import io, subprocess, sys
from infra.storage import open_storage
store = open_storage(sys.argv[1], None, "")
store.put("w/a", io.BytesIO(b"Hello\\n"))
with store.as_file("w/a") as path:
    subprocess.run(["cat", path])
    input()
"""
    command = [sys.executable, "-c", script, f"s3://{s3.bucket}/{uuid4()}"]
    env = {**s3.env, "PATH": os.environ["PATH"], "TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as user:
        assert user.stdout.readline() == b"Hello\n"
        held = [os.readlink(fd.path) for fd in os.scandir(f"/proc/{user.pid}/fd")]
        user.kill()
    assert any(name.startswith(str(tmp_path)) for name in held)
    assert not list(tmp_path.iterdir())


def test_the_test_server_keeps_to_loopback(s3):
    for connection in psutil.Process(s3.process.pid).net_connections():
        assert {end.ip for end in (connection.laddr, connection.raddr) if end} == {"127.0.0.1"}


class NaiveStore(BaseHTTPRequestHandler):
    """It keeps a body as it came, knowing nothing of `aws-chunked`, and cuts downloads short."""

    protocol_version = "HTTP/1.1"

    def do_PUT(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.received = body, self.headers
        self.answer(0)

    def do_GET(self):
        self.answer(10)
        self.wfile.write(b"Half")

    def answer(self, length):
        self.send_response(200)
        self.send_header("Content-Length", str(length))
        self.send_header("Connection", "close")
        self.end_headers()


@contextmanager
def naive_https_store(pem):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=test")
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + timedelta(days=1))
        .add_extension(address, critical=False)
        .sign(key, hashes.SHA256())
    )
    as_pem, pkcs8 = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    private = key.private_bytes(as_pem, pkcs8, serialization.NoEncryption())
    pem.write_bytes(private + certificate.public_bytes(as_pem))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(pem)
    with ThreadingHTTPServer(("127.0.0.1", 0), NaiveStore) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def naive(open_s3, tmp_path):
    with naive_https_store(tmp_path / "tls.pem") as server:
        endpoint = f"https://127.0.0.1:{server.server_port}"
        yield server, open_s3(endpoint, "s3://bucket", AWS_CA_BUNDLE=str(tmp_path / "tls.pem"))


def test_five_bytes_over_https_arrive_without_framing(naive):
    server, store = naive
    store.put("w/a", io.BytesIO(b"Hello"))
    body, headers = server.received
    assert body == b"Hello"
    assert "aws-chunked" not in str(headers)
    assert "x-amz-checksum" not in str(headers).lower()


def test_a_download_cut_short_is_an_outage_not_a_shorter_file(naive):
    _, store = naive
    with pytest.raises(OutageError), store.as_file("w/a"):
        pass
