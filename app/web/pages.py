"""Serves the built web app. Each of its addresses gets the one page, which then calls the API."""

import html
import secrets
from pathlib import Path
from urllib.parse import urlsplit

from fastapi import FastAPI, Request
from fastapi.responses import HTMLResponse, Response
from fastapi.staticfiles import StaticFiles
from starlette.middleware.gzip import GZipMiddleware
from starlette.types import Scope

from app.http.call import service_url
from infra.errors import UnavailableError

_BUILT = Path(__file__).with_name("dist")
_ADDRESSES = ("/", "/sign-in", "/account", "/instance", "/w/{rest:path}")

# The component library writes <style> elements, which need the nonce. No script gets one.
# In `connect-src`, 'self' covers the WebSocket too.
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}';"
    " img-src 'self' blob:; font-src 'self'; connect-src 'self'; base-uri 'self';"
    " form-action 'none'; frame-ancestors 'none'"
)


class _Assets(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        # A file's name holds a hash of its content.
        response.headers["Cache-Control"] = "public, max-age=31536000, immutable"
        return response


def _page(request: Request) -> HTMLResponse:
    try:
        template = (_BUILT / "index.html").read_text(encoding="utf-8")
    except FileNotFoundError:
        raise UnavailableError("The web app has not been built. Run `make web`.") from None
    nonce = secrets.token_urlsafe(16)
    # A proxy may serve us below a path.
    base = html.escape(f"{urlsplit(service_url(request)).path}/")
    page = template.replace("{nonce}", nonce).replace('<base href="/"', f'<base href="{base}"')
    headers = {
        "Content-Security-Policy": _POLICY.format(nonce=nonce),
        "Cross-Origin-Opener-Policy": "same-origin",
        "Referrer-Policy": "no-referrer",
    }
    return HTMLResponse(page, headers=headers)


def add_web_app(app: FastAPI) -> None:
    for address in _ADDRESSES:
        app.add_route(address, _page)
    if _BUILT.is_dir():
        app.mount("/assets", GZipMiddleware(_Assets(directory=_BUILT / "assets"), compresslevel=5))
