"""The host for remote execution, read from `CITEWELL_SSH_*` environment variables."""

import re
from pathlib import Path
from typing import Self
from uuid import UUID

from pydantic import Field, field_validator, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

PREFIX = "CITEWELL_SSH_"
PROMPT_FILE = "{prompt_file}"
MOST_CALLS = 24
"""In one worker. The rest of its tool threads stay free for other tools."""

_PUBLIC_KEY = re.compile(r"\b(?:ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp\d+) AAAA[A-Za-z0-9+/]+=*")
_HOST = re.compile(r"\w[\w.-]*|([0-9a-f]*:){2}[0-9a-f:.]*", re.ASCII | re.IGNORECASE)
_DAY = 86_400


def for_workspace(template: str, workspace_id: UUID) -> str:
    """The short form fits in a user name, which has at most 32 characters."""
    filled = template.replace("{workspace_id}", str(workspace_id))
    return filled.replace("{short_id}", workspace_id.hex[:24])


def varies(template: str) -> bool:
    return for_workspace(template, UUID(int=0)) != template


class SshSettings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix=PREFIX, env_ignore_empty=True, str_strip_whitespace=True
    )

    host: str | None = None
    """None turns remote execution off."""
    port: int = Field(default=22, ge=1, le=65535)
    user: str = ""
    key_file: Path | None = None
    host_key: str = ""
    workspaces: str = ""
    """Ids, or `*`. It has no default, as any user may be able to make a workspace and approve."""

    root: str = "~/citewell"
    wrapper: str = ""
    python: str = "python3"
    agent_command: str = ""

    connect_seconds: float = Field(default=20, gt=0, le=600)
    command_seconds: float = Field(default=120, gt=0, le=_DAY)
    agent_seconds: float = Field(default=900, gt=0, le=_DAY)
    output_bytes: int = Field(default=2**20, ge=1024, le=2**23)
    calls_per_workspace: int = Field(default=8, ge=1, le=MOST_CALLS // 2)

    @property
    def url(self) -> str:
        host = f"[{self.host}]" if ":" in str(self.host) else self.host
        return f"ssh://{host}:{self.port}"

    @property
    def pinned_keys(self) -> list[str]:
        return _PUBLIC_KEY.findall(self.host_key)

    @property
    def named_workspaces(self) -> list[UUID]:
        return [] if self.workspaces == "*" else _ids(self.workspaces)

    def serves(self, workspace_id: UUID) -> bool:
        return self.workspaces == "*" or workspace_id in self.named_workspaces

    @field_validator("host")
    @classmethod
    def _is_a_host(cls, value: str | None) -> str | None:
        if value and not _HOST.fullmatch(value):
            raise ValueError("must be a name or an address alone, with no user or port")
        return value

    @field_validator("host_key")
    @classmethod
    def _is_a_key(cls, value: str) -> str:
        if value and not _PUBLIC_KEY.search(value):
            raise ValueError("must be the host's public key, such as `ssh-ed25519 AAAA…`")
        return value

    @field_validator("workspaces")
    @classmethod
    def _are_ids(cls, value: str) -> str:
        try:
            _ids("" if value == "*" else value)
        except ValueError:
            raise ValueError("must be the ids of workspaces, or * for all") from None
        return value

    @field_validator("agent_command")
    @classmethod
    def _takes_the_prompt(cls, value: str) -> str:
        if value and PROMPT_FILE not in value:
            raise ValueError(f"must hold {PROMPT_FILE}, as in `codex exec - < {PROMPT_FILE}`")
        return value

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needed = ("host_key", "user", "key_file", "workspaces") if self.host else ()
        if lacking := [f"{PREFIX}{name.upper()}" for name in needed if not getattr(self, name)]:
            raise ValueError(f"{PREFIX}HOST needs {', '.join(lacking)}")
        return self


def _ids(text: str) -> list[UUID]:
    return [UUID(word) for word in text.replace(",", " ").split()]
