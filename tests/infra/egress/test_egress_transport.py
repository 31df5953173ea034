"""Names come from a scripted resolver, and the only real connections are to our own receivers."""

import gzip
import ssl
import threading
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import httpcore2
import httpx2
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from infra.egress.rules import EgressRefusedError, EgressRules
from infra.egress.transport import GuardedTransport, ResponseTooLargeError
from tests.support.receiver import Receiver, answer
from tests.support.server import PATIENCE_SECONDS

PUBLIC = "93.184.216.34"


class Network(httpcore2.SyncBackend):
    """Records what is dialled. `PUBLIC` leads to the receiver, and other addresses nowhere."""

    def __init__(self, receiver):
        self.receiver, self.dialled = receiver, []

    def connect_tcp(self, host, port, timeout=None):
        self.dialled.append(host)
        if host != PUBLIC:
            raise httpcore2.ConnectError("no route")
        return super().connect_tcp("127.0.0.1", self.receiver.port, timeout)


def resolving(*answers):
    """Each look-up uses up one answer."""
    remaining = list(answers)
    return lambda _: [ip_address(address) for address in remaining.pop(0).split()]


def client(network, resolver, *, deadline=PATIENCE_SECONDS, **options):
    transport = GuardedTransport(EgressRules(), deadline, 100, resolver, network=network, **options)
    return transport.client(follow_redirects=True)


@pytest.fixture
def receiver():
    with Receiver() as running:
        yield running


@pytest.fixture
def network(receiver):
    return Network(receiver)


def test_the_checked_address_is_dialled_and_a_changed_name_is_checked_again(receiver, network):
    endpoint = receiver.endpoint(answer(200, b"fine"))
    http = client(network, resolving(PUBLIC, "10.0.0.1"))
    assert http.post(f"http://hooks.test{endpoint.path}", content=b"x" * 10000).text == "fine"
    assert endpoint.received[0].headers["host"] == "hooks.test"
    assert endpoint.received[0].body == b"x" * 10000
    with pytest.raises(EgressRefusedError) as raised:
        http.get(f"http://hooks.test{endpoint.path}")
    assert "10.0.0.1" not in raised.value.message
    assert network.dialled == [PUBLIC]


def test_one_private_address_refuses_the_name(network):
    with pytest.raises(EgressRefusedError):
        client(network, resolving(f"{PUBLIC} fd00::1")).get("http://hooks.test")
    assert network.dialled == []


def test_the_next_address_is_tried(receiver, network):
    http = client(network, resolving(f"2606:4700::1 {PUBLIC}"))
    assert http.get(f"http://hooks.test{receiver.endpoint().path}").status_code == 204
    assert network.dialled == ["2606:4700::1", PUBLIC]


@pytest.mark.parametrize("location", ["http://inner.test/", "http://10.0.0.1/", "ftp://a.test/"])
def test_each_redirect_is_checked(receiver, network, location):
    second = receiver.endpoint(answer(302, Location=location))
    first = receiver.endpoint(answer(307, Location=second.path))
    with pytest.raises(EgressRefusedError):
        client(network, resolving(PUBLIC, PUBLIC, "10.0.0.1")).get(f"http://a.test{first.path}")
    assert network.dialled == [PUBLIC, PUBLIC]


def test_redirects_share_one_deadline(receiver, network):
    first = receiver.endpoint(answer(307, Location=receiver.endpoint().path))
    response = client(network, resolving(PUBLIC, PUBLIC)).get(f"http://a.test{first.path}")
    assert response.request.extensions == response.history[0].request.extensions
    assert "citewell_deadline" in response.request.extensions


def test_proxy_variables_are_ignored(receiver, network, monkeypatch):
    with Receiver() as proxy:
        for name in ("HTTP_PROXY", "http_proxy", "ALL_PROXY"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{proxy.port}")
        client(network, resolving(PUBLIC)).get(f"http://a.test{receiver.endpoint().path}")
    assert network.dialled == [PUBLIC]


@pytest.mark.parametrize(
    "step",
    [answer(200, b"x" * 101), answer(200, gzip.compress(b"x" * 999), Content_Encoding="gzip")],
)
def test_a_response_cannot_pass_the_cap(receiver, network, step):
    with pytest.raises(ResponseTooLargeError):
        client(network, resolving(PUBLIC)).get(f"http://a.test{receiver.endpoint(step).path}")


def test_a_peer_that_drips_bytes_meets_the_deadline(receiver, network):
    def drip(handler):
        handler.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
        while not threading.Event().wait(0.02):
            handler.wfile.write(b"x")

    http = client(network, resolving(PUBLIC), deadline=0.3)
    with pytest.raises(httpx2.TimeoutException):
        http.get(f"http://a.test{receiver.endpoint(drip).path}")


def test_a_resolver_that_hangs_meets_the_deadline(network):
    released = threading.Event()
    with pytest.raises(httpx2.ConnectTimeout):
        client(network, lambda _: released.wait(), deadline=0.1).get("http://a.test")
    released.set()


def test_an_unknown_name_is_a_connection_error(network):
    def unknown(_):
        raise OSError

    with pytest.raises(httpx2.ConnectError):
        client(network, unknown).get("http://a.test")


def write_certificate(path, name):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    day = timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), 1, now - day, now + day)
        .add_extension(x509.SubjectAlternativeName([x509.DNSName(name)]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path.write_bytes(private + certificate.public_bytes(pem))
    return path


def test_tls_names_and_verifies_the_host_of_the_url(tmp_path):
    pem, names = write_certificate(tmp_path / "tls.pem", "hooks.test"), []
    serving = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    serving.load_cert_chain(pem)
    serving.sni_callback = lambda _socket, name, _context: names.append(name)
    trusting = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    trusting.load_verify_locations(pem)
    with Receiver(serving) as receiver:
        path, network = receiver.endpoint().path, Network(receiver)
        http = client(network, resolving(PUBLIC, PUBLIC), tls=trusting)
        assert http.get(f"https://hooks.test{path}").status_code == 204
        with pytest.raises(httpx2.ConnectError):
            http.get(f"https://other.test{path}")
        with pytest.raises(httpx2.ConnectError):
            client(network, resolving(PUBLIC)).get(f"https://hooks.test{path}")
    assert names[:2] == ["hooks.test", "other.test"]
