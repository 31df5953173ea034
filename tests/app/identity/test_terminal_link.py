import os
import pty
import re
import subprocess

from tests.support.api import Client, ok
from tests.support.people import public, session_of, token_of
from tests.support.server import CITEWELL, Server


def test_a_terminal_gets_a_link_whose_session_ends_with_the_administrator_token(tmp_path):
    server = Server(tmp_path)
    reading, writing = pty.openpty()
    command = [*CITEWELL, "serve", "--data-dir", str(tmp_path), "--port", "0"]
    with (
        subprocess.Popen(command, env=server.env, stdout=writing) as process,
        open(reading) as screen,
    ):
        os.close(writing)
        try:
            line = next(line for line in screen if "Sign in" in line)
            url, token = re.search(r"(http\S+)/sign-in#link=(\S+)", line).groups()
            anyone = Client(url, None)
            session = session_of(public(anyone, "links/redeem", token=token), anyone)
            assert ok(session.get("/v1/me"))["kind"] == "ADMINISTRATOR"
            assert public(anyone, "links/redeem", token=token).status_code == 401
            links = f"/v1/instance/users/{session.principal_id}/sign-in-links"
            assert session.post(links).status_code == 403
            spare = token_of(ok(Client(url, server.token).post(links))["url"])
        finally:
            process.terminate()

    server.env["CITEWELL_ADMIN_TOKEN"] = "a-new-administrator-token"
    with server:
        session.url = server.url
        assert session.get("/v1/me").status_code == 401
        assert public(session, "links/redeem", token=spare).status_code == 401
        assert "#link=" not in server.log
