"""The provider's public signing keys."""

from joserfc.errors import JoseError
from joserfc.jwk import ECKey, OKPKey, RSAKey

from infra.oidc.faults import log, outage
from infra.oidc.transport import get_json

PublicKey = RSAKey | ECKey | OKPKey

_TYPES: dict[str, type[PublicKey]] = {"RSA": RSAKey, "EC": ECKey, "OKP": OKPKey}
# Certificates are left out: they are not used, and a malformed one would cost the key.
_FIELDS = ("kty", "kid", "use", "alg", "key_ops", "n", "e", "crv", "x", "y")
_MIN_RSA_BITS = 2048


def fetch_keys(url: str, timeout: float) -> tuple[PublicKey, ...]:
    """A set with no usable key is a valid answer: it withdraws every key."""
    entries = get_json(url, timeout).get("keys")
    if not isinstance(entries, list):
        raise outage("the reply is not a key set", url=url)
    keys = tuple(key for entry in entries if (key := _signing_key(entry)) is not None)
    if not keys:
        log("oidc.no_keys", "the key set has no supported signing key", url=url)
    return keys


def _signing_key(entry: object) -> PublicKey | None:
    if not isinstance(entry, dict):
        return None
    try:
        fields = {name: entry[name] for name in _FIELDS if entry.get(name)}
        key = _TYPES[fields["kty"]].import_key(fields)
        key.check_use("sig")
        key.check_key_op("verify")
    except (JoseError, KeyError, TypeError, ValueError):
        return None
    if isinstance(key, RSAKey) and key.public_key.key_size < _MIN_RSA_BITS:
        return None
    return key
