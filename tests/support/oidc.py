"""Identity providers on loopback: a scripted one, and a real `oidc-provider-mock` process."""

import base64
import hashlib
import json
import re
import secrets
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from http.cookies import SimpleCookie
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, quote, unquote_plus, urlencode, urlsplit

import httpx2
from joserfc import jwk, jws

from infra.oidc.settings import PREFIX, OidcSettings
from tests.support.api import Client, ok
from tests.support.server import PATIENCE_SECONDS, wait_for

CLIENT_ID = "citewell-web"
CLIENT_SECRET = "s3cret+with/odd:signs%41"
AUDIENCE = "api://citewell"
DISCOVERY = "/.well-known/openid-configuration"

_HTTP = httpx2.Client(timeout=PATIENCE_SECONDS, trust_env=False)
# An RSA key is slow to make, so an issuer takes over that of one that has closed.
_spare_keys = []


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


def base64url(data):
    return base64.urlsafe_b64encode(data).rstrip(b"=").decode()


def new_key(alg="RS256", kid=None):
    shapes = {"ES256": ("EC", "P-256"), "Ed25519": ("OKP", "Ed25519")}
    parameters = {"kid": kid or secrets.token_hex(8), "alg": alg}
    return jwk.generate_key(*shapes.get(alg, ("RSA", 2048)), parameters)


class _Configurable:
    def settings(self, **changes):
        """Settings for an `OidcProvider`. A change to None leaves that setting at its default."""
        values = {**self._settings(), "timeout_seconds": PATIENCE_SECONDS, **changes}
        return OidcSettings(**{name: value for name, value in values.items() if value is not None})

    def env(self, **more):
        """The environment for a `Server` that trusts this provider."""
        values = {**self._settings(), "timeout_seconds": PATIENCE_SECONDS}
        return {**{PREFIX + name.upper(): str(value) for name, value in values.items()}, **more}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


class Issuer(_Configurable):
    """Mints any token. Its code flow enforces PKCE, the redirect URI and the client's secret.

    with Issuer() as issuer, Server(folder, issuer.env()) as server:
        alice = Client(server.url, issuer.token("alice", groups=["finance"]))
    """

    def __init__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.issuer = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        self.issuer = self.url
        self._first_key = _spare_keys.pop() if _spare_keys else new_key()
        self.keys = [self._first_key]
        """All are published, and the last one signs."""
        self.client_secret = CLIENT_SECRET
        self.metadata = {}
        """Changes to the discovery document."""
        self.replies = {}
        """By path, in place of the usual reply: a status, JSON, bytes, or a function giving one."""
        self.requests = []
        """The path of each request so far."""
        self.client_auth_method = None
        """How the client last authenticated."""
        self._grants, self._profiles = {}, {}
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()
        _spare_keys.append(self._first_key)

    def _settings(self):
        return {
            "issuer": self.issuer,
            "client_id": CLIENT_ID,
            "client_secret": self.client_secret,
            "audiences": AUDIENCE,
            "refetch_seconds": 0,
        }

    def token(self, sub, *, key=None, header=None, **claims):
        """An access token. A claim or header field given as None is left out."""
        now = int(time.time())
        usual = {"iss": self.issuer, "sub": sub, "aud": AUDIENCE, "iat": now, "exp": now + 3600}
        key = key or self.keys[-1]
        header = _present({"typ": "JWT", "alg": key.alg, "kid": key.kid, **(header or {})})
        parts = (header, _present({**usual, **claims}))
        signed = ".".join(base64url(json.dumps(part).encode()) for part in parts)
        signature = jws.JWSRegistry.algorithms[key.alg].sign(signed.encode(), key)
        return f"{signed}.{base64url(signature)}"

    def rotate(self, *, keep_old=False):
        self.keys = [*(self.keys if keep_old else []), new_key()]

    def authorize(self, url, sub, *, userinfo=None, **claims):
        """Sign in at an authorization URL, and return where the browser is sent back to."""
        assert url.startswith(f"{self.url}/authorize?"), url
        asked = query_of(url)
        assert (asked["response_type"], asked["client_id"]) == ("code", CLIENT_ID)
        assert asked["code_challenge_method"] == "S256"
        assert "openid" in asked["scope"].split()
        code, access_token = secrets.token_urlsafe(), secrets.token_urlsafe()
        at_hash = base64url(hashlib.sha256(access_token.encode()).digest()[:16])
        usual = {"aud": CLIENT_ID, "nonce": asked["nonce"], "at_hash": at_hash}
        id_token = self.token(sub, **{**usual, **claims})
        tokens = {"token_type": "Bearer", "access_token": access_token, "id_token": id_token}
        self._grants[code] = asked, tokens
        self._profiles[f"Bearer {access_token}"] = {"sub": sub, **(userinfo or {})}
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"

    def _answer(self, path, authorization, form):
        self.requests.append(path)
        reply = self.replies.get(path)
        if (reply := reply() if callable(reply) else reply) is not None:
            return (reply, b"An error page") if isinstance(reply, int) else (200, reply)
        if path == DISCOVERY:
            return 200, self._discovery()
        if path == "/keys":
            return 200, {"keys": [key.as_dict(private=False) for key in self.keys]}
        if path == "/token":
            return self._redeem(authorization, form)
        if path == "/userinfo" and authorization in self._profiles:
            return 200, self._profiles[authorization]
        return 404, b"Not found"

    def _discovery(self):
        document = {
            "issuer": self.issuer,
            "authorization_endpoint": f"{self.url}/authorize",
            "token_endpoint": f"{self.url}/token",
            "userinfo_endpoint": f"{self.url}/userinfo",
            "jwks_uri": f"{self.url}/keys",
        }
        return _present({**document, **self.metadata})

    def _redeem(self, authorization, form):
        if authorization:
            pair = base64.b64decode(authorization.removeprefix("Basic ")).decode()
            client = tuple(map(unquote_plus, pair.split(":")))
            self.client_auth_method = "client_secret_basic"
        else:
            client = form.get("client_id"), form.get("client_secret")
            self.client_auth_method = "client_secret_post" if client[1] else "none"
        if client != (CLIENT_ID, self.client_secret):
            return 401, {"error": "invalid_client", "error_description": f"Not {client}"}
        asked, tokens = self._grants.pop(form["code"], ({}, None))
        challenge = base64url(hashlib.sha256(form.get("code_verifier", "").encode()).digest())
        expected = "authorization_code", asked.get("code_challenge"), asked.get("redirect_uri")
        if (form["grant_type"], challenge, form["redirect_uri"]) != expected:
            return 400, {"error": "invalid_grant", "error_description": f"Bad code {form['code']}"}
        return 200, tokens


def _present(fields):
    return {name: value for name, value in fields.items() if value is not None}


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def do_GET(self):
        # `self.path` has a doubled slash at its start already collapsed.
        path = self.requestline.split()[1]
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()))
        status, body = self.server.issuer._answer(path, self.headers["Authorization"], form)
        with suppress(ConnectionError):
            self.send_response(status)
            self.send_header("Content-Type", "application/json")
            self.end_headers()
            self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

    do_POST = do_GET


class MockProvider(_Configurable):
    """A real `oidc-provider-mock` process. Its access tokens are opaque, and it ignores PKCE."""

    def __init__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="citewell-oidc-")
        log_file = Path(self._folder.name, "log")
        command = [sys.executable, "-m", "oidc_provider_mock", "--port=0", "--require-nonce=true"]
        with log_file.open("wb") as log:
            self._process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )

        def announcement():
            assert self._process.poll() is None, log_file.read_text()
            return re.search(r"running on (http://127\.0\.0\.1:\d+) ", log_file.read_text())

        try:
            self.url = self.issuer = wait_for(announcement, "oidc-provider-mock")[1]
        except BaseException:
            self.close()
            raise

    def close(self):
        self._process.kill()
        self._process.wait()
        self._folder.cleanup()

    def _settings(self):
        return {"issuer": self.issuer, "client_id": CLIENT_ID, "client_secret": CLIENT_SECRET}

    def define(self, sub, **claims):
        _HTTP.put(f"{self.url}/users/{quote(sub, safe='')}", json=claims).raise_for_status()

    def authorize(self, url, sub, **claims):
        """Sign in at an authorization URL, and return where the browser is sent back to."""
        if claims:
            self.define(sub, **claims)
        return self._submit(url, {"sub": sub})

    def deny(self, url):
        return self._submit(url, {"action": "deny"})

    def _submit(self, url, form):
        assert url.startswith(f"{self.url}/"), url
        _HTTP.get(url).raise_for_status()
        response = _HTTP.post(url, data=form)
        assert response.status_code == 302, response.text
        return response.headers["Location"]


class Browser(Client):
    """A `Client` with cookies in place of a token. Once signed in, it sends the CSRF token."""

    def __init__(self, url, workspace_id=None):
        super().__init__(url, None, workspace_id)
        self.cookies, self.csrf_token = {}, None

    def _prepared(self, method, path, headers, key):
        own = {
            "Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items()),
            "X-CSRF-Token": self.csrf_token,
        }
        sent = {name: value for name, value in own.items() if value}
        return super()._prepared(method, path, {**sent, **(headers or {})}, key)

    def request(self, *arguments, **options):
        response = super().request(*arguments, **options)
        for line in response.headers.get_list("Set-Cookie"):
            for name, cookie in SimpleCookie(line).items():
                self.cookies[name] = cookie.value
                if cookie["max-age"] == "0":
                    del self.cookies[name]
        return response

    def start(self, **params):
        """Begin a sign-in, and return the provider's authorization URL."""
        response = self.get("/v1/auth/oidc/start", **params)
        assert response.status_code == 303, response.text
        return response.headers["Location"]

    def sign_in(self, provider, sub, **claims):
        """Walk the whole flow, and return `/v1/me`."""
        response = self.get(provider.authorize(self.start(), sub, **claims))
        assert response.status_code == 303, response.text
        me = ok(self.get("/v1/me"))
        self.csrf_token = me["csrf_token"]
        return me
