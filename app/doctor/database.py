"""Finds Postgres, embedded or not, and signs in as the roles that Citewell would."""

import os
from collections.abc import Generator
from contextlib import ExitStack, closing
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict
from pydantic import SecretStr

from app.cluster.connecting import service_url
from app.doctor import postgres_server, workers
from app.doctor.environment import Setup
from app.doctor.findings import Finding, Findings, failed, ok, skipped, warning
from app.instance import SECRET_KEY_FILE
from app.settings import Settings
from infra.connections import is_pooler, with_timeouts
from infra.embedded_postgres import EmbeddedPostgres, cluster
from infra.embedded_postgres.account import setup_uid
from infra.errors import StartupError
from policy.service import PolicyService

_REACH = "Check that Postgres runs, and the host, port, database, user and password in {}."
_MIGRATE = (
    "Run `citewell migrate`, with the CITEWELL_SECRET_KEY and CITEWELL_DATABASE_APP_PASSWORD "
    "that the API and workers have. A pooler must know the role and its password too."
)


def _connect(url: str) -> psycopg.Connection[Any] | str:
    """The connection, or why there is none."""
    try:
        return psycopg.connect(with_timeouts(url), autocommit=True, prepare_threshold=None)
    except psycopg.OperationalError as error:
        return str(error).splitlines()[0].removeprefix("connection failed: ").rstrip(".") + "."


def _embedded(setup: Setup) -> Generator[Finding, None, str | None]:
    """Returns the owner's URL if the server should be running."""
    home = setup.settings.data_dir / "postgres"
    cluster.program("postgres")
    if os.path.exists(home) and home.stat().st_uid != os.geteuid():
        yield failed("postgres", f"{home} belongs to another user.", "Run Citewell as that user.")
    elif not os.path.exists(home / "cluster"):
        setup_uid()
        yield ok("postgres", "The embedded server will be set up by the first `citewell serve`.")
    elif not (home / "password").exists() or not (home / "cluster" / "PG_VERSION").exists():
        yield failed("postgres", f"Files are missing from {home}.", "Restore it from a backup.")
    elif not setup.running:
        yield skipped("postgres", "The embedded server is stopped. `citewell serve` starts it.")
    else:
        return EmbeddedPostgres(setup.settings.data_dir).url
    return None


def _with_secret(settings: Settings, url: str) -> tuple[Settings, bool]:
    """Left to itself, `service_url` would write a missing secret key to the data folder."""
    secret, kept = settings.secret_key, settings.data_dir / SECRET_KEY_FILE
    if not secret and os.access(kept, os.R_OK):
        secret = SecretStr(kept.read_text().strip())
    changes = {"database_url": SecretStr(url), "secret_key": secret or SecretStr("unknown")}
    return settings.model_copy(update=changes), bool(secret or settings.database_app_password)


def postgres(setup: Setup) -> Findings:
    given = setup.settings.database_url
    url = given.get_secret_value() if given else (yield from _embedded(setup))
    if url is None:
        return
    settings, has_secret = _with_secret(setup.settings, url)
    role_url = service_url(settings)
    named, role = conninfo_to_dict(url), conninfo_to_dict(role_url)["user"]
    if given and not setup.running and not (setup.settings.secret_key and settings.admin_token):
        problem = "`citewell api` and `worker` would not start, though `citewell serve` would."
        fix = "Set CITEWELL_SECRET_KEY and CITEWELL_ADMIN_TOKEN, the same on every machine."
        yield warning("secrets", problem, fix)
    with ExitStack() as stack:
        owner = _connect(url) if named.get("user") != role else None
        service = _connect(role_url)
        opened = [each for each in (service, owner) if isinstance(each, psycopg.Connection)]
        for connection in opened:
            stack.enter_context(closing(connection))
        if not opened:
            fix = _REACH.format("CITEWELL_DATABASE_URL") + ("" if owner else f" {_MIGRATE}")
            log = f"See {settings.data_dir / 'postgres' / 'log'}."
            yield failed("postgres", str(owner or service), fix if given else log)
            return
        if isinstance(owner, str) and "password" in named:
            problem = f"The owner cannot sign in, so migrations will fail: {owner}"
            yield failed("postgres", problem, _REACH.format("CITEWELL_DATABASE_URL"))
        yield from postgres_server.versions(opened[-1])
        is_current = yield from postgres_server.schema(opened[-1])
        yield from postgres_server.connections(opened[0], settings, str(role))
        yield from _pooling(settings, is_pooler(opened[0]))
        if isinstance(service, str):
            fix = _MIGRATE if has_secret else f"Set CITEWELL_SECRET_KEY. {_MIGRATE}"
            yield failed("database role", f"{role} cannot sign in: {service}", fix)
            return
        try:
            # It makes the service's own check of the role. The token and key are never used.
            policy = PolicyService(role_url, 1, "unused", "unused")
        except StartupError as error:
            fix = (
                f"Make {role} NOSUPERUSER and NOBYPASSRLS, and take from it any table that it "
                "owns and any role that it belongs to."
            )
            yield failed("database role", str(error), fix)
            return
        yield ok("database role", f"{role} signs in, and cannot bypass row-level security.")
        if is_current:
            yield workers.taking_jobs(settings, policy, service)


def _pooling(settings: Settings, pooled: bool) -> Findings:
    check, variable = "pooler", "CITEWELL_DATABASE_LISTEN_URL"
    fix = f"Set {variable} to the address of Postgres itself."
    if settings.database_listen_url:
        try:
            direct = _connect(
                service_url(settings, settings.database_listen_url.get_secret_value())
            )
        except StartupError:
            direct = "It is not a postgresql:// URL that names a database."
        if isinstance(direct, str):
            yield failed(check, f"{variable} does not work. {direct}", _REACH.format(variable))
            return
        with closing(direct):
            if is_pooler(direct):
                yield failed(check, f"{variable} leads to a pooler, where LISTEN fails.", fix)
            else:
                yield ok(check, f"{variable} leads straight to Postgres.")
    elif pooled and settings.broker_url:
        yield warning(check, "Behind a pooler streams must poll, so answers arrive later.", fix)
    elif pooled:
        problem = "Behind a pooler, the database cannot serve as the queue."
        yield failed(check, problem, f"{fix} Or set CITEWELL_BROKER_URL.")
