"""Which addresses are public. The ranges are listed here, as `is_global` varies with Python."""

from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network

Address = IPv4Address | IPv6Address

_NOT_PUBLIC_V4 = [
    IPv4Network(block)
    for block in (
        "0.0.0.0/8",  # This network.
        "10.0.0.0/8",
        "100.64.0.0/10",  # Carrier-grade NAT.
        "127.0.0.0/8",
        "168.63.129.16/32",  # Azure's host agent, which only looks public.
        "169.254.0.0/16",  # Link-local, with the clouds' metadata services.
        "172.16.0.0/12",
        "192.0.0.0/24",  # Protocol assignments.
        "192.0.2.0/24",  # Documentation.
        "192.88.99.0/24",  # 6to4 relays.
        "192.168.0.0/16",
        "198.18.0.0/15",  # Benchmarks.
        "198.51.100.0/24",  # Documentation.
        "203.0.113.0/24",  # Documentation.
        "224.0.0.0/4",  # Multicast.
        "240.0.0.0/4",  # Reserved, and broadcast.
    )
]
_GLOBAL_UNICAST = IPv6Network("2000::/3")
_NOT_PUBLIC_V6 = [
    IPv6Network(block)
    for block in (
        "2001::/23",  # Protocol assignments, with Teredo.
        "2001:db8::/32",  # Documentation.
        "2002::/16",  # 6to4, whose relay can be inside the network.
        "3fff::/20",  # Documentation.
    )
]
_NAT64 = IPv6Network("64:ff9b::/96")
_ISATAP_MARKS = (b"\x00\x00\x5e\xfe", b"\x02\x00\x5e\xfe")


def unmapped(address: Address) -> Address:
    """A socket treats `::ffff:a.b.c.d` as `a.b.c.d`."""
    return (address.ipv4_mapped or address) if isinstance(address, IPv6Address) else address


def is_public(address: Address) -> bool:
    address = unmapped(address)
    if isinstance(address, IPv4Address):
        return not any(address in block for block in _NOT_PUBLIC_V4)
    if address.scope_id:
        return False
    embedded = IPv4Address(address.packed[12:])
    # On an IPv6-only network, this is how every IPv4 host is reached.
    if address in _NAT64:
        return is_public(embedded)
    if address.packed[8:12] in _ISATAP_MARKS and not is_public(embedded):
        return False
    return address in _GLOBAL_UNICAST and not any(address in block for block in _NOT_PUBLIC_V6)
