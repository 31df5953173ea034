"""Reads the settings, going on past each bad one, and finds misspelt names."""

import difflib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TypeVar

from pydantic import ValidationError
from pydantic_settings import BaseSettings, SettingsError

from app.doctor.findings import Finding, Findings, failed, ok, warning
from app.settings import Settings
from citewell.local import LocalInstance, instance_in
from infra.errors import StartupError
from infra.oidc.settings import OidcSettings
from infra.remote.settings import SshSettings

_PREFIX = "CITEWELL_"
_NAME = re.compile(r"CITEWELL_[A-Z0-9_]+")
_ROOT = Path(__file__).parents[2]
_PACKAGES = ("app", "citewell", "ingestion", "retrieval", "policy", "infra")
_Group = TypeVar("_Group", bound=BaseSettings)


@dataclass(frozen=True)
class Setup:
    settings: Settings
    oidc: OidcSettings
    ssh: SshSettings
    invalid: set[str]
    """Variables that were left out, so that their settings have the defaults."""
    running: LocalInstance | None
    """The `citewell serve` in the data folder."""


def _sources() -> Iterator[Path]:
    for package in _PACKAGES:
        for folder, inner, files in os.walk(_ROOT / package):
            inner[:] = [name for name in inner if Path(folder, name, "__init__.py").exists()]
            yield from (Path(folder, name) for name in files if name.endswith(".py"))


def known_settings() -> tuple[list[type[BaseSettings]], set[str]]:
    """Every group, and every variable that is read. Found in the source, so no list goes stale."""
    groups: dict[type[BaseSettings], None] = {Settings: None}
    names: set[str] = set()
    for path in _sources():
        source = path.read_text(encoding="utf-8")
        names.update(re.findall(r'"(CITEWELL_[A-Z0-9_]*[A-Z0-9])"', source))
        for name in re.findall(r"^class (\w+)\(BaseSettings\)", source, re.MULTILINE):
            parts = path.relative_to(_ROOT).with_suffix("").parts
            groups[getattr(import_module(".".join(parts).removesuffix(".__init__")), name)] = None
    names.update(_variable(group, field) for group in groups for field in group.model_fields)
    return list(groups), names


def _variable(group: type[BaseSettings], field: object) -> str:
    return f"{group.model_config['env_prefix']}{field}".upper()


def _given() -> dict[str, str]:
    """Each name as the settings read it, and as it was written."""
    return {n.upper(): n for n, v in os.environ.items() if v and n.upper().startswith(_PREFIX)}


def _load(group: type[_Group], invalid: set[str], findings: list[Finding]) -> _Group:
    """Takes each variable that is to blame out of the environment, and tries again."""
    while True:
        try:
            return group()
        except ValidationError as error:
            problems = [
                (f"{_variable(group, item['loc'][0])}: " if item["loc"] else "")
                + item["msg"].removeprefix("Value error, ")
                for item in error.errors()
            ]
        except (StartupError, SettingsError) as error:
            problems = [str(error)]
        own = {_variable(group, field) for field in group.model_fields} & _given().keys()
        for problem in problems:
            named = _NAME.findall(problem)
            # One that only follows from an earlier removal is not the operator's fault.
            if not invalid.intersection(named):
                fix = "Correct it, or unset it for the default. See docs/configuration.md."
                findings.append(failed("settings", f"{problem.rstrip('.')}.", fix))
            for name in [name for name in named if name in own][:1] or own:
                invalid.add(name)
                os.environ.pop(_given().get(name, name), None)
        if not own:
            raise StartupError("; ".join(problems))


def _misspelt(known: set[str]) -> Findings:
    stems = [name.removeprefix(_PREFIX) for name in known]
    for name in sorted(_given().keys() - known):
        problem = f"{name} is not a setting, so it has no effect."
        if close := difflib.get_close_matches(name.removeprefix(_PREFIX), stems, 1, 0.75):
            yield failed("settings", problem, f"Did you mean {_PREFIX}{close[0]}?")
        else:
            yield warning("settings", problem, "Unset it, or see docs/configuration.md.")


def read_environment(data_dir: Path | None) -> tuple[Setup, list[Finding]]:
    groups, known = known_settings()
    findings, before = list(_misspelt(known)), dict(os.environ)
    invalid: set[str] = set()
    try:
        settings, oidc = _load(Settings, invalid, findings), _load(OidcSettings, invalid, findings)
        ssh = _load(SshSettings, invalid, findings)
        for group in groups:
            _load(group, invalid, findings)
    finally:
        os.environ.update(before)
    settings.data_dir = (data_dir or settings.data_dir).expanduser().resolve()
    fine = ok("settings", f"{len(_given())} set, and each is known and valid.")
    return Setup(settings, oidc, ssh, invalid, instance_in(settings.data_dir)), findings or [fine]
