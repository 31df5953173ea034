"""Keyed digests under the instance's secret key."""

import hmac


class Signer:
    def __init__(self, secret_key: str, purpose: str) -> None:
        # Each purpose has its own key, so a signature made for one is worthless to another.
        self._key = hmac.digest(secret_key.encode(), purpose.encode(), "sha256")

    def sign(self, message: str) -> str:
        return hmac.digest(self._key, message.encode(), "sha256").hex()

    def signed(self, message: str, signature: str) -> bool:
        return hmac.compare_digest(self.sign(message).encode(), signature.encode())
