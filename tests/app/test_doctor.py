"""`citewell doctor`. Every address that it is given is a loopback port of the test's own."""

import json
import os
import socket
import subprocess

import pytest

from app.migrations import prepare_database
from infra.models.local.store import models_folder
from tests.support.mail import Mailbox
from tests.support.oidc import Issuer
from tests.support.postgres import OWNER_PASSWORD, Postgres
from tests.support.redis import RedisServer
from tests.support.s3 import aws_env
from tests.support.server import CITEWELL, PATIENCE_SECONDS
from tests.support.ssh import SshHost, public_key

_SECRET_KEY = "marker-secret-key-of-at-least-32-characters"


class Report:
    def __init__(self, data_dir, env, timeout=PATIENCE_SECONDS):
        ours = ("CITEWELL_", "OTEL_", "AWS_")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        options = ["--json", "--data-dir", data_dir, "--timeout", str(timeout)]
        done = subprocess.run(
            [*CITEWELL, "doctor", *options], env=inherited | env, capture_output=True, text=True
        )
        assert done.stderr == ""
        self.text, self.checks = done.stdout, json.loads(done.stdout)["checks"]
        assert done.returncode == bool(self.having("failed"))
        assert all(found["fix"] for found in self.checks if found["status"] == "failed")

    def having(self, status):
        return {found["check"] for found in self.checks if found["status"] == status}


@pytest.fixture
def closed_port():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def test_a_running_instance_and_its_providers_pass(server, provider, tmp_path):
    with Issuer() as issuer, Mailbox() as mailbox, SshHost(tmp_path) as host:
        rerank = {"CITEWELL_RERANK_BASE_URL": provider.url, "CITEWELL_RERANK_MODEL": "scripted"}
        env = provider.env(**issuer.env(), **mailbox.env(server.url), **rerank, **host.env())
        report = Report(server.data_dir, env)
    assert not report.having("failed"), report.text
    assert report.having("ok") >= {
        *("settings", "postgres", "pgvector", "schema", "connections", "database role", "api"),
        *("embedding", "chat", "rerank", "oidc", "smtp", "ssh", "public url"),
    }
    assert "can read each other's files" in report.text
    assert not mailbox.messages
    assert not list(host.home.iterdir())
    assert server.token not in report.text


def test_every_fault_is_reported_with_no_secret_and_no_change(tmp_path, closed_port):
    env = {
        **aws_env(f"http://{closed_port}"),
        "HOME": str(tmp_path),
        "XDG_CACHE_HOME": str(tmp_path),
        "CITEWELL_CHAT_MODLE": "marker",
        "CITEWELL_RUN_THREADS": "marker",
        "CITEWELL_LOG_LEVEL": "marker",
        "CITEWELL_EGRESS_ALLOW": "no port",
        "CITEWELL_RERANK_MODEL": "alone",
        "CITEWELL_DATABASE_URL": f"postgresql://owner:marker@{closed_port}/kb",
        "CITEWELL_BROKER_URL": f"redis://:marker@{closed_port}/0",
        "CITEWELL_STORAGE_URL": "s3://bucket",
        "CITEWELL_SMTP_URL": f"smtp://user:marker@{closed_port}",
        "CITEWELL_MAIL_FROM": "citewell@example.com",
        "CITEWELL_PUBLIC_URL": f"http://{closed_port}",
        "CITEWELL_OIDC_ISSUER": f"http://{closed_port}",
        "CITEWELL_OIDC_CLIENT_ID": "citewell",
        "CITEWELL_OIDC_CLIENT_SECRET": "marker",
        "CITEWELL_SSH_HOST": "127.0.0.1",
        "CITEWELL_SSH_PORT": closed_port.partition(":")[2],
        "CITEWELL_SSH_USER": "runner",
        "CITEWELL_SSH_WORKSPACES": "*",
        "CITEWELL_SSH_HOST_KEY": public_key(),
        "CITEWELL_SSH_KEY_FILE": str(tmp_path / "none"),
        "CITEWELL_MODELS_DIR": str(models_folder()),
    }
    report = Report(tmp_path / "data", env)
    assert report.having("failed") == {"settings", "postgres", "redis", "s3", "smtp", "oidc", "ssh"}
    assert "local model" in report.having("ok")
    assert "Did you mean CITEWELL_CHAT_MODEL?" in report.text
    for name in ("RUN_THREADS", "LOG_LEVEL", "EGRESS_ALLOW", "RERANK_BASE_URL"):
        assert f"CITEWELL_{name}" in report.text
    assert "marker" not in report.text
    assert "unexpected" not in report.text
    assert not list(tmp_path.iterdir())


def test_a_silent_service_is_given_up_on(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"http://127.0.0.1:{silent.getsockname()[1]}/v1"
        env = {"CITEWELL_EMBEDDING_BASE_URL": url, "CITEWELL_EMBEDDING_MODEL": "any"}
        report = Report(tmp_path, env, timeout=1)
    assert "embedding" in report.having("failed")
    assert "no answer in time" in report.text


def test_faults_inside_an_external_database_are_found(tmp_path):
    with Postgres(tmp_path / "external") as postgres, RedisServer() as redis:
        prepare_database(postgres.url, _SECRET_KEY, "0009")
        with postgres.connect() as superuser:
            superuser.execute("ALTER ROLE kb_app BYPASSRLS CONNECTION LIMIT 5")
        env = {
            "CITEWELL_DATABASE_URL": postgres.url,
            "CITEWELL_BROKER_URL": redis.url,
            "CITEWELL_SECRET_KEY": _SECRET_KEY,
        }
        report = Report(tmp_path / "data", env)
    assert report.having("failed") == {"schema", "database role", "connections"}
    assert report.having("ok") >= {"postgres", "pgvector", "redis"}
    assert "row-level security" in report.text
    assert OWNER_PASSWORD not in report.text
