"""Decides where a request may go. Nothing here touches the network."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import ip_address
from typing import Self

import httpx2

from infra.egress.addresses import Address, is_public, unmapped
from infra.errors import CitewellError, StartupError

_PORTS = {"http": 80, "https": 443}
_NAME = re.compile(r"[a-z0-9_-]{1,63}(\.[a-z0-9_-]{1,63})*")
# Resolvers read `2130706433`, `0x7f.1` and `0177.1` as addresses, and not all in the same way.
_NUMBER = re.compile(r"[0-9]+|0x[0-9a-f]*")
_ENTRY = re.compile(r"(?:\[(?P<v6>[^\]]*:[^\]]*)\]|(?P<host>[^:]+)):(?P<port>[0-9]{1,5})")
_NOT_PUBLIC = (
    "The host is not public. The operator can allow its host:port in CITEWELL_EGRESS_ALLOW."
)


class EgressRefusedError(CitewellError):
    """Its message never holds a resolved address, which would map the operator's network."""

    code = "EGRESS_REFUSED"


@dataclass(frozen=True)
class Target:
    host: str | Address
    port: int

    @classmethod
    def of(cls, host: str, port: int) -> Self:
        if not 0 < port < 2**16:
            raise EgressRefusedError("The port must be from 1 to 65535.")
        with suppress(ValueError):
            return cls(unmapped(ip_address(host)), port)
        name = host.lower().removesuffix(".")
        if not _NAME.fullmatch(name) or _NUMBER.fullmatch(name.rpartition(".")[2]):
            raise EgressRefusedError("The host must be a name, or an IP address in its usual form.")
        return cls(name, port)


@dataclass(frozen=True)
class EgressRules:
    allowed: frozenset[Target] = frozenset()
    """A name stands for whatever it resolves to. An address is allowed under any name."""

    @classmethod
    def parse(cls, allow_list: str) -> Self:
        entries = filter(None, map(str.strip, allow_list.split(",")))
        return cls(frozenset(map(_entry, entries)))

    def check_url(self, url: str | httpx2.URL) -> Target:
        """Refuse what can be refused without resolving the host."""
        try:
            url = httpx2.URL(url)
            host = url.raw_host.decode("ascii")
        except (httpx2.InvalidURL, UnicodeError):
            raise EgressRefusedError("The URL is not valid.") from None
        if url.scheme not in _PORTS:
            raise EgressRefusedError("The URL must start with http:// or https://.")
        if url.userinfo:
            raise EgressRefusedError("The URL must not hold a user name or password.")
        target = Target.of(host, _PORTS[url.scheme] if url.port is None else url.port)
        if not isinstance(target.host, str):
            self.check_addresses(target, [target.host])
        elif target.host.rpartition(".")[2] == "localhost" and target not in self.allowed:
            raise EgressRefusedError(_NOT_PUBLIC)
        return target

    def check_addresses(self, target: Target, addresses: Iterable[Address]) -> None:
        """One address that may not be reached refuses them all."""
        if target in self.allowed:
            return
        for address in addresses:
            if (
                not is_public(address)
                and Target(unmapped(address), target.port) not in self.allowed
            ):
                raise EgressRefusedError(_NOT_PUBLIC)


def _entry(text: str) -> Target:
    if match := _ENTRY.fullmatch(text):
        with suppress(EgressRefusedError):
            return Target.of(match["v6"] or match["host"], int(match["port"]))
    raise StartupError(
        f"CITEWELL_EGRESS_ALLOW: {text!r} is not host:port, "
        "like hooks.internal:443, 10.0.0.5:8080 or [fd00::5]:8080."
    )
