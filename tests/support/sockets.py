"""A WebSocket client for tests. It checks every frame against the AsyncAPI document."""

import json
from functools import cache
from itertools import count
from uuid import uuid4

import jsonschema_rs
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from app.live.description import described
from tests.support.api import _closed, validator
from tests.support.server import PATIENCE_SECONDS


@cache
def _validator(operation, part=None):
    document = described()
    found = document["operations"][operation]
    named = document["channels"]["socket"]["messages"]
    refs = (found[part] if part else found)["messages"]
    kinds = [named[ref["$ref"].rpartition("/")[2]]["payload"] for ref in refs]
    schema = {"oneOf": kinds, "components": _closed(document["components"])}
    return jsonschema_rs.Draft202012Validator(schema, validate_formats=True)


class Socket:
    """It sends the client's token, or else its cookie with the service's own Origin."""

    def __init__(self, client, headers=None, *, suffix="", **options):
        if headers is None and client.token:
            headers = {"Authorization": f"Bearer {client.token}"}
        elif headers is None:
            headers = {"Cookie": client.headers["Cookie"], "Origin": client.url}
        url = f"ws{client.url[4:]}/v1/workspaces/{client.workspace_id}/ws{suffix}"
        self.connection = connect(
            url, additional_headers=headers, proxy=None, open_timeout=PATIENCE_SECONDS, **options
        ).__enter__()
        self.pushed = []
        self._ids = count(1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.connection.close()

    def _next(self):
        frame = json.loads(self.connection.recv(PATIENCE_SECONDS))
        if frame["type"] != "response":
            _validator("push").validate(frame)
            self.pushed.append(frame)
        return frame

    def exchange(self, data, kind="ping"):
        """Send anything, and return the reply."""
        self.connection.send(data)
        while (frame := self._next())["type"] != "response":
            pass
        _validator(kind, "reply").validate(frame)
        return frame

    def request(self, kind, payload=None, **more):
        frame = {"id": str(next(self._ids)), "type": kind, "payload": payload, **more}
        reply = self.exchange(json.dumps(frame), kind)
        assert reply["id"] == frame["id"]
        if reply["success"]:
            _validator(kind).validate(frame)
        return reply

    def ok(self, kind, payload=None, **more):
        reply = self.request(kind, payload, **more)
        assert reply["success"], reply
        return reply["payload"]

    def refusal(self, kind, payload=None, **more):
        return self.request(kind, payload, **more)["error"]["code"]

    def subscribe(self, channel, **more):
        return self.ok("subscribe", {"channel": channel, **more})

    def send_message(self, conversation_id, content, **more):
        payload = {"conversation_id": conversation_id, "content": content, **more}
        return self.ok("message.send", payload, idempotency_key=str(uuid4()))

    def until(self, kind, **fields):
        """Take the pushed events up to the first of this type with these fields."""
        place = 0
        while True:
            while place == len(self.pushed):
                self._next()
            event = self.pushed[place]
            if event["type"] == kind and fields.items() <= event["payload"].items():
                taken, self.pushed = self.pushed[: place + 1], self.pushed[place + 1 :]
                return taken
            place += 1

    def close_code(self):
        """Read on until the server closes the socket."""
        try:
            while True:
                self._next()
        except ConnectionClosed as closed:
            return closed.rcvd and closed.rcvd.code


def refused_handshake(client, headers=None, **options):
    with pytest.raises(InvalidStatus) as refused:
        Socket(client, headers, **options)
    body = json.loads(refused.value.response.body)
    validator("#/components/schemas/ErrorEnvelope").validate(body)
    error = body["error"]
    return refused.value.response.status_code, error["details"].get("reason", error["code"])
