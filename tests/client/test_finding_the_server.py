import os

import pytest

from citewell import Client, NotConnected, Unauthenticated


@pytest.fixture(autouse=True)
def beside_the_server(server, monkeypatch):
    for name in [name for name in os.environ if name.startswith(("CITEWELL_", "XDG_"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("HOME", str(server.home))


def kind(*arguments, **options):
    with Client(*arguments, **options) as client:
        return client.get_me()["kind"]


def test_the_local_instance_needs_no_settings(server, owner):
    assert kind() == kind(server.url) == kind(data_dir=server.data_dir) == "ADMINISTRATOR"
    assert kind(token=owner.new_key().token) == "SERVICE"


def test_an_empty_token_is_not_replaced_by_the_administrators():
    with Client(token="") as client:
        assert client.check_live()
        with pytest.raises(Unauthenticated):
            client.get_me()


def test_a_token_from_the_environment_goes_to_its_own_address(server, owner, relay, monkeypatch):
    for name, value in (("CITEWELL_TOKEN", owner.new_key().token), ("CITEWELL_URL", server.url)):
        with pytest.raises(NotConnected, match="NO_TOKEN"):
            Client(relay.url)
        monkeypatch.setenv(name, value)
    with pytest.raises(NotConnected, match="NO_TOKEN"):
        Client(relay.url)
    assert relay.requests == []

    monkeypatch.setenv("CITEWELL_URL", relay.url)
    assert kind() == kind(relay.url) == "SERVICE"
    assert kind(server.url) == "ADMINISTRATOR"
    assert len(relay.requests) == 2
