import threading

from tests.app.conversations.examples import QUESTION
from tests.support.api import Client, read_events
from tests.support.nginx import nginx


def test_a_default_nginx_holds_back_no_token(remote, provider, messages):
    """The model writes each word only once the one before has arrived."""
    gates = {word: threading.Event() for word in ("One", " two", " three", " four", " five")}
    provider.script = [step for pair in gates.items() for step in pair]
    with nginx(remote.url) as url:
        proxied = Client(url, remote.token, remote.workspace_id)
        with proxied.stream("POST", messages, QUESTION) as response:
            for event in read_events(response):
                if event["type"] == "response.delta":
                    gates.pop(event["text"]).set()
    assert (gates, event["content"]) == ({}, "One two three four five")


def test_pings_outlast_a_short_read_timeout(remote, provider, messages):
    provider.script = [7.0, "Three years [1]."]
    with nginx(remote.url, "proxy_read_timeout 5s;") as url:
        proxied = Client(url, remote.token, remote.workspace_id)
        assert proxied.events("POST", messages, QUESTION)[-1]["content"] == "Three years [1]."
