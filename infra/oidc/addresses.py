"""Which addresses may carry keys, codes and secrets."""

from ipaddress import ip_address
from urllib.parse import urlsplit


def address_problem(url: str, *, allow_http: bool) -> str | None:
    """Say what is wrong with the address, in words that follow its name."""
    try:
        parts = urlsplit(url)
        well_formed = parts.port != 0 and url.isascii() and url.isprintable() and " " not in url
    except ValueError:
        well_formed = False
    if not well_formed or parts.scheme not in ("http", "https") or not parts.hostname:
        return "must be an https:// URL"
    if parts.username is not None or parts.fragment:
        return "must have no user name and no fragment"
    if parts.scheme == "http" and not allow_http and not _is_loopback(parts.hostname):
        return "must use https, unless CITEWELL_OIDC_ALLOW_HTTP is true"
    return None


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
