"""The guard as a function of addresses. Nothing here opens a socket."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address

import pytest
from hypothesis import given
from hypothesis import strategies as st

from infra.egress.addresses import is_public
from infra.egress.rules import EgressRefusedError, EgressRules, Target
from infra.errors import StartupError

NOT_PUBLIC = """
    0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.0 100.127.255.255 127.0.0.1 127.255.255.254 168.63.129.16
    169.254.169.254 172.16.0.0 172.31.255.255 192.0.0.192 192.0.2.1 192.88.99.1 192.168.1.1
    198.19.0.1 198.51.100.1 203.0.113.1 224.0.0.1 239.255.255.250 240.0.0.1 255.255.255.255
    :: ::1 ::127.0.0.1 ::8.8.8.8 ::ffff:127.0.0.1 ::ffff:a9fe:a9fe ::ffff:0:10.0.0.1
    64:ff9b::10.0.0.1 64:ff9b:1::8.8.8.8 100::1 2001:0:4136:e378:8000:63bf:80ff:fffe 2001:db8::1
    2002:7f00:1:: 2002:808:808:: 2606:4700::5efe:10.0.0.1 3fff::1 fc00::1 fd00:ec2::254 fe80::1
    fec0::1 ff02::1 ff0e::1 2606:4700::1%eth0
"""
PUBLIC = """
    1.1.1.1 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0
    223.255.255.255 2606:4700::1111 2001:4860:4860::8888 ::ffff:8.8.8.8 64:ff9b::8.8.8.8
"""
REFUSED_URLS = """
    http://2130706433 http://0x7f000001 http://0x7f.1 http://0177.0.0.1 http://127.1 http://0
    http://127.0.0.1. http://010.8.8.8 http://1.2.3.4.5 http://%31%32%37.0.0.1 http://127。0。0。1
    http://localhost http://LOCALHOST. http://a.localhost http://[::1 http:// http://a..b
    http://example.com:0 http://example.com:65536 http://example.com:x http://u:p@example.com
    http://example.com@127.0.0.1 ftp://example.com file:///etc/hosts example.com //example.com
"""


def url_of(address):
    return f"http://[{address}]/" if ":" in address else f"http://{address}/"


@pytest.mark.parametrize("address", NOT_PUBLIC.split())
def test_what_is_not_public(address):
    assert not is_public(ip_address(address))
    with pytest.raises(EgressRefusedError):
        EgressRules().check_url(url_of(address))


@pytest.mark.parametrize("address", PUBLIC.split())
def test_what_is_public(address):
    assert EgressRules().check_url(url_of(address)).port == 80


@given(st.integers(0, 2**32 - 1).map(IPv4Address))
def test_no_embedding_makes_an_address_more_public(address):
    assert not is_public(address) or (address.is_global and not address.is_multicast)
    for prefix in ("::ffff:", "64:ff9b::"):
        assert is_public(IPv6Address(f"{prefix}{address}")) == is_public(address)


@pytest.mark.parametrize("url", [*REFUSED_URLS.split(), "", "http://a b/", "http://a/\r\nX: y"])
def test_urls_that_are_plainly_refused(url):
    with pytest.raises(EgressRefusedError):
        EgressRules().check_url(url)


@given(st.sampled_from(["", "http://", "https://[", "http://a:", "http://xn--"]), st.text())
def test_any_text_is_a_target_or_is_refused(start, rest):
    with suppress(EgressRefusedError):
        assert EgressRules().check_url(start + rest).host


def test_names_are_normalised():
    assert EgressRules().check_url("HTTPS://Bücher.Example/a") == Target(
        "xn--bcher-kva.example", 443
    )


def test_the_allow_list_opens_one_port_of_a_name_or_an_address():
    rules = EgressRules.parse(" Hooks.Internal.:443, 10.0.0.5:8080,[fd00::5]:80,localhost:9, ")
    for url in ("http://10.0.0.5:8080", "http://[fd00:0::5]", "http://localhost:9"):
        rules.check_url(url)
    rules.check_addresses(Target("hooks.internal", 443), [ip_address("10.9.9.9")])
    rules.check_addresses(Target("any.example", 8080), [ip_address("::ffff:10.0.0.5")])
    for target, addresses in [
        (Target("hooks.internal", 80), ["10.9.9.9"]),
        (Target("sub.hooks.internal", 443), ["10.9.9.9"]),
        (Target("any.example", 8081), ["10.0.0.5"]),
        (Target("any.example", 8080), ["10.0.0.5", "10.0.0.6"]),
    ]:
        with pytest.raises(EgressRefusedError):
            rules.check_addresses(target, map(ip_address, addresses))


@pytest.mark.parametrize(
    "entry",
    ["a", "a:", ":80", "a:0", "a:65536", "http://a:80", "*.a:80", "::1:80", "127.1:80", "[a]:80"],
)
def test_a_bad_entry_is_named(entry):
    with pytest.raises(StartupError) as raised:
        EgressRules.parse(f"good:80,{entry}")
    assert repr(entry) in str(raised.value)
