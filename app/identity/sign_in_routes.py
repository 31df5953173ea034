"""The routes that need no credential, because they make one."""

import base64
import re
import secrets
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Annotated
from urllib.parse import quote

from fastapi import Query, Request, Response
from fastapi.responses import RedirectResponse

from app.contract import models
from app.http import credentials
from app.http.call import service_url, services_of
from app.http.routing import Json, Routes
from app.identity.mail import MAIL_SIGN_IN_LINK
from infra.errors import (
    CitewellError,
    ConflictError,
    InvalidInputError,
    NotFoundError,
    UnauthenticatedError,
)
from infra.signing import Signer
from policy.identity import accounts, sessions
from policy.identity.sessions import NewSession
from policy.identity.sign_in import Attempt

if TYPE_CHECKING:
    from infra.oidc.provider import OidcProvider

routes = Routes()

# Many people can share an address, so it gets more tries than one account does.
_ACCOUNTS_PER_ADDRESS = 6
_FLOW_COOKIE = "citewell_oidc"
_FLOW_SECONDS = 600
_PROBLEM_COOKIE = "citewell_sign_in_problem"
_LOCAL_PATH = re.compile(r"/(?![/\\])[!-\[\]-~]*")


def _throttle(request: Request, email: str | None = None) -> str:
    """Returns the client's address."""
    services = services_of(request)
    per_minute = services.settings.sign_ins_per_minute
    address = request.client.host[:64] if request.client else ""
    services.rate_limiter.take(f"address {address}", per_minute * _ACCOUNTS_PER_ADDRESS)
    if email:
        services.rate_limiter.take(f"account {accounts.canonical(email)}", per_minute)
    return address


def _attempt(
    request: Request, method: str, email: str | None = None
) -> AbstractContextManager[Attempt]:
    address = _throttle(request, email)
    return services_of(request).sign_in.attempt(method, request.state.request_id, address)


def _signed_in(request: Request, response: Response, session: NewSession) -> Json:
    if replaced := credentials.cookie(request, credentials.SESSION):
        with services_of(request).policy.directory() as tx:
            sessions.end_by_token(tx, replaced)
    seconds = int((session.expires_at - datetime.now(UTC)).total_seconds())
    credentials.set_cookie(request, response, credentials.SESSION, session.token, seconds)
    return {
        "principal_id": session.principal_id,
        "expires_at": session.expires_at,
        "csrf_token": credentials.csrf_token(request, session.token),
    }


@routes.operation("getSignInMethods")
async def get_sign_in_methods(request: Request) -> Json:
    services = services_of(request)
    local = services.sign_in.local_accounts
    return {
        "oidc": bool(services.oidc),
        "password": local,
        "magic_link": local and bool(services.mailer),
    }


@routes.operation("signIn")
def sign_in(request: Request, response: Response, body: models.SignIn) -> Json:
    with _attempt(request, "PASSWORD", body.email) as attempt:
        session = services_of(request).sign_in.by_password(attempt, body.email, body.password)
    return _signed_in(request, response, session)


@routes.operation("redeemSignInLink")
def redeem_sign_in_link(request: Request, response: Response, body: models.LinkToken) -> Json:
    with _attempt(request, "LINK") as attempt:
        session = services_of(request).sign_in.by_link(attempt, body.token)
    return _signed_in(request, response, session)


@routes.operation("signUp")
def sign_up(request: Request, response: Response, body: models.SignUp) -> Json:
    with _attempt(request, "PASSWORD") as attempt:
        service = services_of(request).sign_in
        session = service.by_invitation(attempt, body.token, body.name, body.password)
    return _signed_in(request, response, session)


@routes.operation("requestMagicLink")
def request_magic_link(request: Request, body: models.MagicLinkRequest) -> Response:
    services = services_of(request)
    if not (services.mailer and services.sign_in.local_accounts):
        message = "Links are not mailed here. Ask the administrator for one."
        raise ConflictError(message, code="MAIL_NOT_CONFIGURED")
    _throttle(request, body.email)
    with services.policy.directory(None, request.state.request_id) as tx:
        user = accounts.find_local(tx, body.email)
        if user and user.status == "ACTIVE":
            services.jobs.add(tx, MAIL_SIGN_IN_LINK, user.id)
    return Response(status_code=202)


def _provider(request: Request) -> "OidcProvider":
    provider = services_of(request).oidc
    if provider is None:
        raise NotFoundError
    return provider


class _Flow:
    """One trip to the provider. A signed cookie ties it to the browser that began it."""

    def __init__(self, request: Request) -> None:
        self._signer = Signer(services_of(request).secret_key, "oidc")
        self.redirect_uri = f"{service_url(request)}/v1/auth/oidc/callback"

    def secrets_for(self, state: str) -> dict[str, str]:
        return {name: self._signer.sign(f"{name} {state}") for name in ("nonce", "code_verifier")}

    def sealed(self, state: str, return_to: str) -> str:
        path = base64.b32encode(return_to.encode()).decode().replace("=", "_")
        terms = f"{state}.{int(time.time()) + _FLOW_SECONDS}.{path}"
        return f"{terms}.{self._signer.sign(f'cookie {terms}')}"

    def opened(self, cookie: str, state: str) -> str:
        """Return where to go afterwards."""
        terms, _, signature = cookie.rpartition(".")
        if self._signer.signed(f"cookie {terms}", signature):
            expected, expiry, path = terms.split(".")
            if state == expected and time.time() < int(expiry):
                return base64.b32decode(path.replace("_", "=")).decode()
        message = "This sign-in was not started in this browser, or took too long. Start again."
        raise UnauthenticatedError(message, code="OIDC_STATE_MISMATCH")


def _told_on_the_page(request: Request, step: Callable[[], Response]) -> Response:
    """A person who is sent here should not end at an error in JSON."""
    try:
        return step()
    except CitewellError as error:
        if "text/html" not in request.headers.get("Accept", ""):
            raise
        response = RedirectResponse(f"{service_url(request)}/sign-in", 303)
        # In the address, any link could put its own words on our page.
        response.set_cookie(_PROBLEM_COOKIE, quote(error.message[:400], safe=""), 60)
        return response


@routes.operation("startOidc")
def start_oidc(
    request: Request, return_to: Annotated[str, Query(max_length=1000)] = "/sign-in"
) -> Response:
    return _told_on_the_page(request, lambda: _start(request, return_to))


def _start(request: Request, return_to: str) -> Response:
    provider, flow, state = _provider(request), _Flow(request), secrets.token_hex(16)
    if not _LOCAL_PATH.fullmatch(return_to):
        raise InvalidInputError.at("return_to", "must be a path on this service")
    url = provider.authorization_url(flow.redirect_uri, state=state, **flow.secrets_for(state))
    response = RedirectResponse(url, 303)
    credentials.set_cookie(
        request, response, _FLOW_COOKIE, flow.sealed(state, return_to), _FLOW_SECONDS
    )
    return response


@routes.operation("finishOidc")
def finish_oidc(request: Request, state: str = "", code: str = "", error: str = "") -> Response:
    return _told_on_the_page(request, lambda: _finish(request, state, code, error))


def _finish(request: Request, state: str, code: str, error: str) -> Response:
    provider, flow = _provider(request), _Flow(request)
    with _attempt(request, "OIDC") as attempt:
        return_to = flow.opened(credentials.cookie(request, _FLOW_COOKIE), state)
        if error or not code:
            cause = error if re.fullmatch(r"[a-z_]{1,40}", error) else "no code"
            message = f"The identity provider did not sign you in ({cause})."
            raise UnauthenticatedError(message, code="OIDC_REFUSED")
        identity = provider.exchange(code, flow.redirect_uri, **flow.secrets_for(state))
        session = services_of(request).sign_in.by_provider(attempt, identity)
    response = RedirectResponse(service_url(request) + return_to, 303)
    credentials.set_cookie(request, response, _FLOW_COOKIE, "", 0)
    _signed_in(request, response, session)
    return response
