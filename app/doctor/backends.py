"""Checks of Redis, S3 and the collector of traces."""

import io
import socket
from uuid import uuid4

from app.doctor.environment import Setup
from app.doctor.findings import Findings, failed, logged_cause, ok, skipped, warning
from infra.errors import UnavailableError
from infra.observability.settings import trace_collector
from infra.storage import open_storage

_OLDEST_REDIS = (6, 2)
_PROBE = b"Written by `citewell doctor`. It is safe to delete."
_KEYS = "Check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY and AWS_REGION."
_RIGHTS = "Allow s3:PutObject, s3:GetObject, s3:DeleteObject and s3:ListBucket."
_S3_FIXES = {
    "NoSuchBucket": "Create the bucket, or correct CITEWELL_STORAGE_URL.",
    "InvalidAccessKeyId": _KEYS,
    "SignatureDoesNotMatch": _KEYS,
    "AccessDenied": f"{_RIGHTS} Check too that the bucket exists.",
    "403": _RIGHTS,
    "RequestTimeTooSkewed": "Set this machine's clock.",
    "SSLError": "Set AWS_CA_BUNDLE to the certificate of the store's authority.",
}


def redis_server(setup: Setup) -> Findings:
    if not (url := setup.settings.broker_url):
        yield skipped("redis", "None is set, so wake-ups go through Postgres.")
        return
    import redis

    from infra.redis_broker import RedisWakeUps

    client = RedisWakeUps(url.get_secret_value()).client
    try:
        client.ping()
        # Dramatiq's commands are scripts.
        client.eval("return 1", 0)
        about = client.info()
    except redis.AuthenticationError:
        yield failed("redis", "It refused the password.", "Correct CITEWELL_BROKER_URL.")
        return
    except redis.RedisError as error:
        fix = "Check that Redis runs and allows EVAL and INFO, and check CITEWELL_BROKER_URL."
        yield failed("redis", str(error), fix)
        return
    version = str(about["redis_version"])
    if tuple(map(int, version.split(".")[:2])) < _OLDEST_REDIS:
        yield failed("redis", f"It is version {version}.", "Use 6.2 or later.")
    elif about.get("cluster_enabled") or about.get("role") != "master":
        fix = "Point CITEWELL_BROKER_URL at a single primary."
        yield failed("redis", "It is a replica, a sentinel or part of a cluster.", fix)
    else:
        yield ok("redis", f"Version {version} answers.")


def bucket(setup: Setup) -> Findings:
    if not (url := setup.settings.storage_url):
        yield skipped("s3", "None is set, so files go in the data folder.")
        return
    storage, key = open_storage(url, setup.settings.data_dir, ""), f"doctor-{uuid4()}"
    step = "write"
    try:
        storage.put(key, io.BytesIO(_PROBE))
        try:
            with storage.get(key) as content:
                is_same = content.read() == _PROBE
        except (UnavailableError, FileNotFoundError):
            step = "delete"
            storage.delete(key)
            step = "read"
            raise
        step = "delete"
        storage.delete(key)
        step = "look for"
        is_gone = storage.head(key) is None
    except (UnavailableError, FileNotFoundError):
        cause = logged_cause() or "not found"
        fix = _S3_FIXES.get(cause, "Check that the store runs, AWS_ENDPOINT_URL and AWS_REGION.")
        yield failed("s3", f"Could not {step} the object {key}: {cause}.", fix)
        return
    if is_same and is_gone:
        yield ok("s3", "An object was written, read and deleted.")
    else:
        problem = f"The object {key} came back changed, or outlived its deletion."
        yield failed("s3", problem, "Remove any cache between Citewell and the store.")


def traces(_: Setup) -> Findings:
    if not (collector := trace_collector()):
        yield skipped("traces", "They are off.")
        return
    try:
        socket.create_connection(collector, timeout=5).close()
    except OSError as error:
        problem = f"The collector cannot be reached, so spans are lost: {error}."
        yield warning("traces", problem, "Start it, or correct OTEL_EXPORTER_OTLP_ENDPOINT.")
    else:
        yield ok("traces", "The collector takes connections.")
