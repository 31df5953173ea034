"""Tenants that upload, search and ask, retry as the docs say, and note what they are told."""

import hashlib
import json
import random
import re
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from uuid import uuid4

import httpx2

MARKER = re.compile(r"tenant\d+mark")
HANG_SECONDS = 30
GIVE_UP_SECONDS = 120
LOST_SHARE = 0.05
ENDINGS = ("response.completed", "run.failed", "run.cancelled")
TOPICS = [
    "leave",
    "salary",
    "laptops",
    "parking",
    "travel",
    "security",
    "training",
    "pensions",
    "canteen",
    "overtime",
]

_HTTP = httpx2.Client(timeout=HANG_SECONDS, trust_env=False)


@dataclass
class Findings:
    violations: list = field(default_factory=list)
    counts: Counter = field(default_factory=Counter)
    slowest: float = 0

    def require(self, condition, what):
        if not condition:
            self.violations.append(what)


class Tenant:
    def __init__(self, number, client, findings):
        self.marker, self.client, self.findings = f"tenant{number}mark", client, findings
        self.documents = {}
        """Each acknowledged document's SHA-256, by id."""
        self.exchanges = []
        """Each acknowledged question: conversation, text, run, and the events that were read."""
        self._random = random.Random(number)

    def _prepared(self, path, **headers):
        url = f"{self.client.url}/v1/workspaces/{self.client.workspace_id}/{path}"
        return url, {"Authorization": f"Bearer {self.client.token}", **headers}

    def _scan(self, text):
        foreign = set(MARKER.findall(text)) - {self.marker}
        self.findings.require(not foreign, f"{self.marker} saw {foreign}")

    def _is_served(self, response, path):
        if response.is_success:
            return True
        self.findings.counts[f"status {response.status_code}"] += 1
        polite = response.status_code == 503 and "Retry-After" in response.headers
        self.findings.require(polite, f"{path}: {response.status_code} {response.read()[:200]}")
        return False

    def call(self, method, path, **options):
        url, headers = self._prepared(path, **{"Idempotency-Key": str(uuid4())})
        deadline = time.monotonic() + GIVE_UP_SECONDS
        while (began := time.monotonic()) < deadline:
            try:
                response = _HTTP.request(method, url, headers=headers, **options)
            except httpx2.TimeoutException:
                self.findings.violations.append(f"{path} hung")
            except httpx2.TransportError:
                self.findings.counts["responses cut off"] += 1
            else:
                self.findings.slowest = max(self.findings.slowest, time.monotonic() - began)
                self.findings.counts["replays"] += "Idempotent-Replayed" in response.headers
                self._scan(response.text)
                # A kill seldom falls between a commit and its response, so some are dropped here.
                if self._is_served(response, path) and self._random.random() > LOST_SHARE:
                    return response.json()
            time.sleep(0.5)
        raise TimeoutError(f"{path} was refused for {GIVE_UP_SECONDS} s")

    def act(self):
        self._random.choice([self.upload, self.submit, self.search, self.search, self.ask])()

    def _text(self):
        topic, days = self._random.choice(TOPICS), self._random.randrange(2, 90)
        return f"The {topic} rule of {self.marker} allows {days} days. Reference {uuid4().hex}."

    def _keep(self, text, accepted):
        self.documents[accepted["document"]["id"]] = hashlib.sha256(text.encode()).hexdigest()
        self.findings.counts["documents"] += 1

    def upload(self):
        text = self._text()
        self._keep(text, self.call("POST", "documents", files={"file": ("a.txt", text.encode())}))
        self.findings.counts["uploads"] += 1

    def submit(self):
        text = self._text()
        batch = self.call("POST", "document-batches", json={"documents": [{"text": text}]})
        self._keep(text, batch["items"][0])

    def search(self):
        self.call("POST", "retrieval/query", json={"text": f"{self._random.choice(TOPICS)} rule"})
        self.findings.counts["searches"] += 1

    def ask(self):
        conversation_id = self.call("POST", "conversations", json={})["id"]
        question = f"How many days does the rule of {self.marker} allow?"
        path = f"conversations/{conversation_id}"
        run = self.call("POST", f"{path}/messages", json={"content": question})
        events = []
        self.exchanges.append((conversation_id, question, run["id"], events))
        self.findings.counts["questions"] += 1
        self._follow(f"{path}/events?run_id={run['id']}", events)

    def _follow(self, path, events):
        replica, deadline = None, time.monotonic() + GIVE_UP_SECONDS
        while not (events and events[-1]["type"] in ENDINGS):
            if time.monotonic() > deadline:
                raise TimeoutError(f"{path} did not end")
            last = str(events[-1]["sequence"] if events else 0)
            url, headers = self._prepared(path, **{"Last-Event-ID": last})
            with suppress(httpx2.TransportError), _HTTP.stream("GET", url, headers=headers) as got:
                if not self._is_served(got, path):
                    time.sleep(0.5)
                    continue
                before, replica = replica, got.headers["X-Replica"].split()[-1]
                moved = bool(events) and before != replica
                self.findings.counts["streams resumed on the other replica"] += moved
                for line in got.iter_lines():
                    self._scan(line)
                    if line.startswith("data:"):
                        events.append(json.loads(line[5:]))
