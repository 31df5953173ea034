import socket
import subprocess
import sys

import pytest

from tests.app.cli.harness import Cli
from tests.app.cli.relay import head
from tests.support.api import ok


@pytest.fixture
def deaf_url():
    """A port of our own that refuses connections."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


def test_the_local_token_goes_to_the_local_instance_alone(cli, server, relay):
    cli.using(CITEWELL_URL=f"http://localhost:{server.port}/")("workspaces", "list")

    elsewhere = cli.using(CITEWELL_URL=relay.url, CITEWELL_ADMIN_TOKEN=server.token)
    assert "Set CITEWELL_TOKEN" in elsewhere("workspaces", "list", status=3).stderr
    assert relay.requests == []


def test_data_dir_finds_an_instance_and_overrides_the_url(cli, server, deaf_url, tmp_path):
    stranger = cli.using(HOME=str(tmp_path), CITEWELL_URL=deaf_url, CITEWELL_TOKEN="other")
    stranger("workspaces", "list", "--data-dir", str(server.data_dir))


def test_proxy_variables_do_not_capture_loopback(relayed, deaf_url):
    proxies = dict.fromkeys(("http_proxy", "HTTP_PROXY", "all_proxy"), deaf_url)
    relayed.write("note.txt", "No proxy is involved.")
    relayed.using(**proxies, no_proxy="", NO_PROXY="")("add", "note.txt", "--no-wait")


@pytest.mark.parametrize("token", ["wrong-s3cret", "broken\ns3cret"])
def test_a_bad_token_is_explained_but_never_shown(cli, token):
    result = cli.using(CITEWELL_TOKEN=token)("search", "anything", "--json", status=3)
    assert "CITEWELL_TOKEN" in result.stderr
    assert "s3cret" not in result.stdout + result.stderr


def test_a_wrong_url_is_explained(relayed, relay, deaf_url):
    for url, code in ((deaf_url, "UNREACHABLE"), (deaf_url.removeprefix("http://"), "BAD_URL")):
        error = relayed.using(CITEWELL_URL=url).json("search", "anything", status=3)["error"]
        assert error["code"] == code
    relay.spoil("/workspaces", lambda _: iter([head(200, "text/html"), b"<h1>Sign in</h1>"]))
    assert "CITEWELL_URL" in relayed("search", "anything", status=1).stderr


def test_an_api_key_uses_its_own_workspace(server, owner, tmp_path):
    key = ok(owner.post("api-keys", {"name": "Import", "role": "CURATOR"}))
    cli = Cli(server.env, tmp_path).using(CITEWELL_TOKEN=key["token"])
    cli.write("note.txt", "Keys belong to one workspace.")
    cli("add", "note.txt", "--no-wait")
    assert len(owner.items("documents")) == 1


def test_start_up_imports_no_server():
    script = "import sys, app.cli.main; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"fastapi", "sqlalchemy", "pydantic", "numpy", "psycopg", "dramatiq", "boto3"} & set(
        loaded
    )


def test_version(cli):
    assert cli("--version").stdout.startswith("citewell 0.")
