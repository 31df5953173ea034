import json
import socket
from contextlib import closing, suppress
from dataclasses import dataclass

import httpx2
import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.api import Client
from tests.support.collector import Collector
from tests.support.provider import Provider
from tests.support.s3 import free_ports
from tests.support.server import TRUST_NOBODY, Server


@dataclass
class Watched:
    server: Server
    provider: Provider
    collector: Collector
    port: int

    def new_workspace(self, name="Test"):
        return Client(self.server.url, self.server.token).new_workspace(name)

    def lines(self, **wanted):
        """All but the supervisor's welcome, which is for people, must be JSON."""
        welcome = ("Citewell is ready", "  API ref", "  Data f", "  Admin t", "  Sign in", "In an")
        whole = self.server.log.split("\n")[:-1]
        parsed = [json.loads(line) for line in whole if line and not line.startswith(welcome)]
        return [line for line in parsed if wanted.items() <= line.items()]

    def scrape(self, process):
        port = self.port + (process == "worker")
        url = f"http://127.0.0.1:{port}/metrics"
        return httpx2.get(url, trust_env=False, timeout=60, verify=TRUST_NOBODY).text

    def metric(self, process, name, **labels):
        return sum(
            sample.value
            for family in text_string_to_metric_families(self.scrape(process))
            for sample in family.samples
            if sample.name == f"citewell_{name}" and labels.items() <= sample.labels.items()
        )


def _two_free_ports():
    while True:
        (port,) = free_ports(1)
        with suppress(OSError), socket.create_server(("127.0.0.1", port + 1)):
            return port


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    with closing(Provider()) as provider, Collector() as collector:
        port = _two_free_ports()
        env = provider.env(
            **collector.env,
            CITEWELL_METRICS_PORT=str(port),
            CITEWELL_LOG_LEVEL="DEBUG",
            CITEWELL_CHAT_API_KEY="marker-provider-key",
            CITEWELL_EMBEDDING_API_KEY="marker-embedding-key",
            CITEWELL_EGRESS_ALLOW=provider.url.split("/")[2],
        )
        with Server(tmp_path_factory.mktemp("watched"), env) as server:
            yield Watched(server, provider, collector, port)
