"""Checks of how people reach the service, sign in and get mail."""

import smtplib
import ssl
from email.utils import parseaddr
from urllib.parse import unquote

import httpx2

from app.doctor.environment import Setup
from app.doctor.findings import Finding, Findings, failed, logged_cause, ok, skipped, warning
from infra.errors import UnavailableError
from infra.mail import Mailer
from infra.oidc.discovery import discover
from infra.oidc.keys import fetch_keys

_LOOPBACK = ("localhost", "127.0.0.1", "[::1]")


def identity_provider(setup: Setup) -> Findings:
    settings = setup.oidc
    if not settings.issuer:
        if setup.settings.local_accounts is False:
            fix = "Set CITEWELL_OIDC_ISSUER, or unset CITEWELL_LOCAL_ACCOUNTS."
            yield warning(
                "oidc", "With no provider and no local accounts, users have no way in.", fix
            )
        else:
            yield skipped("oidc", "No provider is set, so accounts are local.")
        return
    fix = "Check that the provider runs, and that CITEWELL_OIDC_ISSUER is exactly its issuer."
    try:
        endpoints = discover(settings)
        fix = "Check the provider's jwks_uri, or set CITEWELL_OIDC_JWKS_URL."
        keys = fetch_keys(endpoints.keys, settings.timeout_seconds)
    except UnavailableError:
        yield failed("oidc", f"The provider cannot be used: {logged_cause()}.", fix)
        return
    if keys:
        yield ok("oidc", f"Discovery works. Signing keys: {len(keys)}.")
    else:
        fix = "Have it sign with RSA of 2048 bits or more, ECDSA or EdDSA."
        yield failed("oidc", "The provider publishes no usable signing key.", fix)


class _Rehearsal(Mailer):
    def rehearse(self) -> int:
        """Go as far as naming the sender, and return the server's answer to that."""
        with self._connect() as server:
            if self._url.scheme == "smtp":
                server.starttls(context=ssl.create_default_context())
            if self._url.username:
                server.login(unquote(self._url.username), unquote(self._url.password or ""))
            server.ehlo_or_helo_if_needed()
            return server.mail(parseaddr(self._sender)[1])[0]


def mail(setup: Setup) -> Findings:
    if not (url := setup.settings.smtp_url):
        yield skipped("smtp", "No server is set, so no mail is sent.")
        return
    try:
        status = _Rehearsal(url.get_secret_value(), str(setup.settings.mail_from)).rehearse()
    except smtplib.SMTPAuthenticationError:
        fix = "Correct them in CITEWELL_SMTP_URL, with special characters percent-encoded."
        yield failed("smtp", "The server refused the user or password.", fix)
    except (smtplib.SMTPNotSupportedError, ssl.SSLError) as error:
        fix = "Check its certificate. smtp:// needs STARTTLS, smtps:// TLS, smtp+plain:// neither."
        yield failed("smtp", f"No session could be set up: {error}", fix)
    except OSError as error:
        problem = f"The server cannot be used: {error.strerror or type(error).__name__}."
        yield failed("smtp", problem, "Check the scheme, host and port in CITEWELL_SMTP_URL.")
    else:
        if status == 250:
            yield ok("smtp", "The server accepts the sender. No mail was sent.")
        else:
            fix = "Check CITEWELL_MAIL_FROM, and whether the server wants a user and password."
            yield failed("smtp", f"The server refused the sender with status {status}.", fix)


def _readiness(check: str, url: str, fix: str, *, must_answer: bool) -> Finding:
    absent = failed if must_answer else warning
    try:
        response = httpx2.get(f"{url}/health/ready", timeout=10, trust_env=check != "api")
    except httpx2.HTTPError as error:
        if "CERTIFICATE_VERIFY_FAILED" in str(error):
            fix = "Renew it, or name its authority's in SSL_CERT_FILE."
            return failed(check, f"The certificate of {url} is not trusted: {error}.", fix)
        return absent(check, f"{url} does not answer from here: {error}.", fix)
    status = response.status_code
    if "X-Request-ID" in response.headers and response.content == b'{"status":"OK"}':
        return ok(check, f"Citewell is ready at {url}.")
    if status in (502, 503, 504):
        return absent(check, f"{url} is not ready (HTTP {status}).", fix)
    return failed(check, f"{url} gave HTTP {status}, and not Citewell's readiness.", fix)


def local_api(setup: Setup) -> Findings:
    if setup.running:
        fix = "Read the output of `citewell serve`."
        yield _readiness("api", setup.running.url, fix, must_answer=True)


def public_url(setup: Setup) -> Findings:
    check, url = "public url", setup.settings.public_url
    if url is None:
        yield skipped(check, "None is set, so links take each request's. Set it behind a proxy.")
        return
    if url.username or url.password or url.query or url.fragment:
        problem = "It has a user, a query or a fragment, which would go into every link."
        yield failed(check, problem, "Give CITEWELL_PUBLIC_URL only a scheme, host and path.")
        return
    if url.scheme == "http" and url.host not in _LOOPBACK:
        fix = "Put a proxy with TLS in front, and use https:// in CITEWELL_PUBLIC_URL."
        yield warning(check, "Over plain HTTP, tokens and documents travel in the clear.", fix)
    fix = "Start the service, and check CITEWELL_PUBLIC_URL, DNS and the proxy."
    yield _readiness(check, str(url).rstrip("/"), fix, must_answer=setup.running is not None)
