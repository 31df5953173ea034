"""Reads a JWT and checks who signed it. What it claims is checked in `validation`."""

import json
from collections.abc import Iterable
from typing import Any

from joserfc import jws
from joserfc.errors import JoseError
from joserfc.jwt import Token

from infra.oidc.cache import Cached
from infra.oidc.faults import refusal
from infra.oidc.keys import PublicKey

ALGORITHMS = (
    *(f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)),
    "EdDSA",
    "Ed25519",
)


class _Registry(jws.JWSRegistry):
    # Room for a certificate chain in the header, and for the signature of an 8192-bit key.
    max_header_length = 16_384
    max_signature_length = 2048


# Providers add header fields of their own. Those marked critical are still refused.
_REGISTRY = _Registry(algorithms=ALGORITHMS, strict_check_header=False)


def verified(token: str, keys: Cached[tuple[PublicKey, ...]]) -> Token:
    signed, claims = _parsed(token)
    header = signed.headers()
    if _signed_by_any(signed, keys.get()):
        return Token(header, claims)
    # Some providers replace a key and keep its id, so any mismatch is a reason to look again.
    newest = keys.newest()
    if _signed_by_any(signed, newest):
        return Token(header, claims)
    known = "kid" not in header or any(key.kid == header["kid"] for key in newest)
    raise refusal(
        "The token is not signed by a current key of the identity provider.",
        "the signature is wrong" if known else "the key is not in the provider's set",
        kid=header.get("kid"),
        issuer=claims.get("iss"),
        audience=claims.get("aud"),
    )


def _parsed(token: str) -> tuple[jws.CompactSignature, dict[str, Any]]:
    if token.count(".") != 2:
        raise refusal(
            "The token is wrong, or it is opaque or encrypted and not a signed JWT. From an "
            "identity provider, ask for a token for this API; with Auth0, send `audience`.",
            "the token is not a signed JWT",
        )
    try:
        signed = jws.extract_compact(token.encode("ascii"), registry=_REGISTRY)
        header, claims = signed.headers(), json.loads(signed.payload)
        if not isinstance(header, dict) or not isinstance(claims, dict):
            raise TypeError
        _REGISTRY.check_header(header)
    except (JoseError, ValueError, TypeError, RecursionError) as error:
        raise refusal(
            "The token is not a well-formed JWT.",
            "the token is malformed",
            error=type(error).__name__,
        ) from None
    if header["alg"] not in ALGORITHMS:
        raise refusal(
            "The token must be signed with an asymmetric algorithm, such as RS256.",
            "the algorithm is not accepted",
            algorithm=header["alg"],
        )
    return signed, claims


def _signed_by_any(signed: jws.CompactSignature, keys: Iterable[PublicKey]) -> bool:
    kid = signed.headers().get("kid")
    return any(_signed_by(signed, key) for key in keys if kid is None or key.kid in (kid, None))


def _signed_by(signed: jws.CompactSignature, key: PublicKey) -> bool:
    try:
        return jws.validate_compact(signed, key, registry=_REGISTRY)
    except (JoseError, ValueError):
        return False
