"""Settings of logs and metrics. Traces take OpenTelemetry's own variables."""

import os
from importlib.util import find_spec
from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import BeforeValidator, Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from infra.errors import StartupError

_ANY_CASE = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)


class ObservabilitySettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CITEWELL_", env_ignore_empty=True)

    log_format: Annotated[Literal["json", "text"] | None, _ANY_CASE] = None
    """Unset: text in a terminal, and JSON elsewhere."""
    log_level: Annotated[Literal["debug", "info", "warning", "error"] | None, _ANY_CASE] = None
    """Unset: info, but a terminal gets no line for each request and job."""
    metrics_port: int | None = Field(default=None, ge=1, le=65534)
    """The API's. A worker takes the next, so that one environment serves both."""
    metrics_host: str = "127.0.0.1"


def load_observability() -> ObservabilitySettings:
    try:
        return ObservabilitySettings()
    except ValidationError as error:
        problems = [f"CITEWELL_{str(e['loc'][0]).upper()}: {e['msg']}" for e in error.errors()]
        raise StartupError("Check the settings. " + "; ".join(problems)) from None


def _otlp(option: str) -> tuple[str, str]:
    """The variable that decides an option of the exporter, and its value."""
    name = f"OTEL_EXPORTER_OTLP_TRACES_{option}"
    if not os.environ.get(name):
        name = f"OTEL_EXPORTER_OTLP_{option}"
    return name, os.environ.get(name, "").strip()


def trace_collector() -> tuple[str, int] | None:
    """The host and port that traces go to, if they are on. Raises if they cannot be sent."""
    name, endpoint = _otlp("ENDPOINT")
    if (
        not endpoint
        or os.environ.get("OTEL_SDK_DISABLED", "").strip().lower() == "true"
        or os.environ.get("OTEL_TRACES_EXPORTER", "").strip().lower() == "none"
    ):
        return None
    try:
        url = urlsplit(endpoint)
        usual = {"http": 80, "https": 443}[url.scheme]
        host, port = url.hostname, url.port or usual
    except (ValueError, KeyError):
        host = None
    if not host:
        raise StartupError(f"{name} must look like http://collector:4318.")
    variable, protocol = _otlp("PROTOCOL")
    if protocol not in ("", "http/protobuf"):
        raise StartupError(
            f"Traces are sent over HTTP only. Set {variable} to http/protobuf and use the "
            "collector's HTTP port, usually 4318, or set OTEL_SDK_DISABLED=true."
        )
    if not all(map(_installed, ("opentelemetry.sdk", "opentelemetry.exporter.otlp.proto.http"))):
        raise StartupError(
            f"{name} is set, but traces need the `otel` extra. "
            "Install citewell[otel], or set OTEL_SDK_DISABLED=true."
        )
    return host, port


def _installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ImportError:
        return False
