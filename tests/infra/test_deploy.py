"""The deployment files name only commands, flags, variables, ports and paths that exist."""

import json
import re
import tomllib
from pathlib import Path

import pytest
import typer
import yaml

from app.cli.main import cli
from app.contract.document import operations
from app.doctor.environment import known_settings
from app.settings import Settings
from infra.observability.settings import ObservabilitySettings

_FOLDER = Path(__file__).parents[2] / "infra" / "deploy"
_TEXT = "\n".join(
    path.read_text() for path in _FOLDER.rglob("*") if path.is_file() and "env" not in path.name
)
_COMPOSE = yaml.safe_load((_FOLDER / "compose.yaml").read_text())["services"]
_KUSTOMIZATION = yaml.safe_load((_FOLDER / "kubernetes" / "kustomization.yaml").read_text())
_CONFIG = dict(line.split("=", 1) for line in _KUSTOMIZATION["configMapGenerator"][0]["literals"])
_OBJECTS = {
    (found["kind"], found["metadata"]["name"]): found["spec"]
    for name in _KUSTOMIZATION["resources"]
    for found in yaml.safe_load_all((_FOLDER / "kubernetes" / name).read_text())
}
_PODS = {
    name.removeprefix("citewell-"): spec["template"]["spec"]
    for (_, name), spec in _OBJECTS.items()
    if "template" in spec
}


def _options(arguments):
    """As the real command line reads them."""
    command = typer.main.get_command(cli).commands[arguments[0]]
    return command.make_context(arguments[0], list(arguments[1:])).params


def _ports(pod):
    return {port["name"]: port["containerPort"] for port in pod["containers"][0]["ports"]}


def test_commands_parse_and_listen_where_traffic_is_sent():
    for name in ("api", "worker", "migrate"):
        assert _COMPOSE[name]["command"] == _PODS[name]["containers"][0]["args"]
        _options(_COMPOSE[name]["command"])
    port = _options(_COMPOSE["api"]["command"])["port"]
    assert f"api:{port};" in (_FOLDER / "nginx.conf").read_text()
    assert f":{port}/health/ready" in _COMPOSE["api"]["healthcheck"]["test"][-1]
    metrics = int(_CONFIG["CITEWELL_METRICS_PORT"])
    assert _ports(_PODS["api"]) == {"http": port, "metrics": metrics}
    assert _ports(_PODS["worker"]) == {"metrics": metrics + 1}
    assert [port["targetPort"] for port in _OBJECTS["Service", "citewell"]["ports"]] == ["http"]
    default = _options(json.loads(re.search(r"^CMD (.*)", _TEXT, re.MULTILINE)[1]))
    assert f"EXPOSE {default['port']}" in _TEXT


def test_variables_and_probe_paths_exist():
    # Kubernetes's own, which a comment names.
    assert set(re.findall(r"CITEWELL_[A-Z_]+", _TEXT)) - known_settings()[1] == {"CITEWELL_PORT"}
    public = {operation.path for operation in operations().values() if operation.public}
    assert set(re.findall(r"/health/\w+", _TEXT)) <= public


@pytest.mark.parametrize("given", [_CONFIG, _COMPOSE["api"]["environment"]])
def test_values_are_valid_and_leave_time_to_drain(given, monkeypatch):
    for name, value in given.items():
        monkeypatch.setenv(name, re.sub(r"\$\{.*?\}", f"https://{'a' * 32}.example", value))
    assert ObservabilitySettings().metrics_port
    drain = Settings().drain_seconds
    pause = int(_PODS["api"]["containers"][0]["lifecycle"]["preStop"]["exec"]["command"][1])
    assert _PODS["api"]["terminationGracePeriodSeconds"] > pause + drain
    assert _PODS["worker"]["terminationGracePeriodSeconds"] > drain
    assert int(_COMPOSE["worker"]["stop_grace_period"].removesuffix("s")) > drain


def test_the_build_gets_all_that_goes_into_the_wheel():
    top = _FOLDER.parents[1]
    project = tomllib.loads((top / "pyproject.toml").read_text())
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {f"!{name.split('/')[0]}" for name in (*wheel["packages"], *wheel["force-include"])}
    assert needed <= set((top / ".dockerignore").read_text().splitlines())


def test_no_secret_has_a_default():
    assert all(":?" in use for use in re.findall(r"\$\{.*?\}", json.dumps(_COMPOSE)))
