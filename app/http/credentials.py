"""How a request says who it is from: a bearer token, or a session cookie with a CSRF token."""

from uuid import UUID

from fastapi import Request, Response

from app.http.call import service_url, services_of
from infra.errors import ForbiddenError, UnauthenticatedError
from infra.signing import Signer
from policy.principals import Principal
from policy.scope import Scope

SESSION = "citewell_session"


def _secure(request: Request) -> bool:
    return service_url(request).startswith("https:")


def _named(request: Request, name: str) -> str:
    # Browsers let no other host, not even a sibling subdomain, set a cookie with this prefix.
    return f"__Host-{name}" if _secure(request) else name


def cookie(request: Request, name: str) -> str:
    return request.cookies.get(_named(request, name), "")


def set_cookie(request: Request, response: Response, name: str, value: str, seconds: int) -> None:
    """Zero seconds removes it."""
    response.set_cookie(
        _named(request, name),
        value,
        seconds,
        httponly=True,
        samesite="lax",
        secure=_secure(request),
    )


def bearer(request: Request) -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def key_scope(request: Request) -> Scope | None:
    """A short cut for an API key in its own workspace. None decides nothing."""
    try:
        workspace_id = UUID(request.path_params["workspace_id"])
    except (KeyError, ValueError):
        return None
    policy = services_of(request).policy
    return policy.key_scope(bearer(request), workspace_id, request.state.request_id)


def authenticate(request: Request) -> Principal:
    policy = services_of(request).policy
    if token := bearer(request):
        return policy.authenticate(token)
    if session := cookie(request, SESSION):
        return policy.authenticate_session(session)
    raise UnauthenticatedError("Sign in, or send a token as `Authorization: Bearer <token>`.")


def _csrf(request: Request) -> Signer:
    return Signer(services_of(request).secret_key, "csrf")


def csrf_token(request: Request, session: str | None = None) -> str:
    return _csrf(request).sign(session or cookie(request, SESSION))


def check_csrf(request: Request, principal: Principal) -> None:
    if not principal.session_id or request.method == "GET":
        return
    if not _csrf(request).signed(cookie(request, SESSION), request.headers.get("X-CSRF-Token", "")):
        message = "Send the session's `csrf_token`, from GET /v1/me, as X-CSRF-Token."
        raise ForbiddenError(message, reason="CSRF_TOKEN_WRONG")
