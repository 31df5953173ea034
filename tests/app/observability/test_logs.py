"""What `configure_logging` does to a process."""

import json
import os
import pty
import socket
import subprocess
import sys

import pytest

from infra.errors import StartupError
from infra.observability.outlets import Outlets
from infra.observability.settings import ObservabilitySettings, load_observability, trace_collector

_START = "from infra.logs import configure_logging; configure_logging('api')\n"
_NOISE = """
import logging, sys, threading, warnings
secret = sys.argv[1]
library = logging.getLogger("library")
library.setLevel(logging.DEBUG)
library.info("sent %s", secret)
library.warning("try %d of %s: %s", 2, secret, OSError(secret))
library.error(f"could not read {secret}", exc_info=ValueError(secret))
warnings.warn(secret)
thread = threading.Thread(target=int, args=[secret])
thread.start(), thread.join()
assert not {"prometheus_client", "opentelemetry"} & sys.modules.keys()
raise KeyError(secret)
"""


def test_libraries_and_crashes_give_json_without_their_data():
    command = [sys.executable, "-c", _START + _NOISE, "marker"]
    log = subprocess.run(command, capture_output=True, text=True).stderr
    lines = [json.loads(line) for line in log.splitlines()]
    assert [line["event"] for line in lines] == [
        "try 2 of [withheld]: OSError",
        "a library reported a problem",
        "UserWarning",
        "thread crashed",
        "process crashed",
    ]
    assert lines[-1]["exception"].endswith("KeyError")
    assert "marker" not in log


def test_a_terminal_gets_text_and_no_routine_lines():
    say = "import infra.logs as l; l.structlog.get_logger().info('hi', on=l.outlets.routine_lines)"
    ours, theirs = pty.openpty()
    subprocess.run([sys.executable, "-c", _START + say], stderr=theirs, check=True)
    shown = os.read(ours, 1000).decode()
    os.close(ours), os.close(theirs)
    assert shown.split()[-2:] == ["hi", "on=False"]


def test_bad_settings_stop_the_start_and_are_named(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        settings = ObservabilitySettings(metrics_port=taken.getsockname()[1])
        with pytest.raises(StartupError, match="CITEWELL_METRICS_PORT"):
            Outlets().open("api", settings)
    monkeypatch.setenv("CITEWELL_LOG_LEVEL", "loud")
    with pytest.raises(StartupError, match="CITEWELL_LOG_LEVEL"):
        load_observability()
    monkeypatch.setenv("OTEL_EXPORTER_OTLP_ENDPOINT", "127.0.0.1:4318")
    with pytest.raises(StartupError, match="must look like"):
        trace_collector()
    monkeypatch.setenv("OTEL_EXPORTER_OTLP_ENDPOINT", "http://127.0.0.1:4318")
    monkeypatch.setitem(sys.modules, "opentelemetry.sdk", None)
    with pytest.raises(StartupError, match=r"citewell\[otel\]"):
        trace_collector()
    monkeypatch.setenv("OTEL_SDK_DISABLED", "true")
    assert trace_collector() is None
