import json
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import pytest


@pytest.fixture
def hang_up():
    """Sends a request, and drops the connection when the block ends."""

    @contextmanager
    def sending(client, path, body):
        headers = {
            "Authorization": f"Bearer {client.token}",
            "Content-Type": "application/json",
            "Accept": "application/json, text/event-stream",
        }
        with closing(HTTPConnection(client.url.removeprefix("http://"))) as connection:
            path = f"/v1/workspaces/{client.workspace_id}/{path}"
            connection.request("POST", path, json.dumps(body), headers)
            yield

    return sending
