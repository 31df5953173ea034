"""A server on which every operation can work, for tests that act as its administrator too."""

from contextlib import closing, contextmanager
from dataclasses import dataclass
from uuid import uuid4

from tests.support.api import Client
from tests.support.oidc import Issuer
from tests.support.provider import Provider
from tests.support.server import Server


@dataclass
class Instance:
    server: Server
    issuer: Issuer

    def client(self, token=None):
        return Client(self.server.url, token)

    @property
    def administrator(self):
        return self.client(self.server.token)

    def user(self, subject=None, **claims):
        """A user of the identity provider, with a bearer JWT. It is new unless `subject` is not."""
        return self.client(self.issuer.token(subject or str(uuid4()), **claims))


@contextmanager
def running_instance(data_dir, **more):
    with Issuer() as issuer, closing(Provider()) as provider:
        env = provider.env(
            CITEWELL_LOCAL_ACCOUNTS="true",
            CITEWELL_CHAT_MAX_SENSITIVITY="RESTRICTED",
            CITEWELL_EMBEDDING_MAX_SENSITIVITY="RESTRICTED",
            **more,
        )
        with Server(data_dir, issuer.env(**env)) as server:
            yield Instance(server, issuer)
