"""Settings, read from `CITEWELL_*` environment variables."""

from pathlib import Path
from typing import Literal, Self, TypeVar

import platformdirs
from pydantic import Field, HttpUrl, SecretStr, ValidationError, model_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from infra.egress.rules import EgressRules
from infra.errors import StartupError
from infra.models.chat import Kind
from policy.sensitivity import Sensitivity

_PREFIX = "CITEWELL_"
_Group = TypeVar("_Group", bound=BaseSettings)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True)

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("citewell"))
    public_url: HttpUrl | None = None
    admin_token: SecretStr | None = None
    secret_key: SecretStr | None = Field(default=None, min_length=32)

    database_url: SecretStr | None = None
    database_app_password: SecretStr | None = None
    """Unset: derived from the secret key."""
    database_listen_url: SecretStr | None = None
    database_pool_size: int = Field(default=10, ge=2)
    broker_url: SecretStr | None = None
    storage_url: str | None = None
    ready_needs: Literal["all", "database"] = "all"
    drain_seconds: float = Field(default=25, ge=0)

    max_file_bytes: int = Field(default=256 * 2**20, ge=1)
    ingestion_threads: int = Field(default=3, ge=1)
    run_threads: int = Field(default=256, ge=1)
    parser_memory_bytes: int = Field(default=2 * 2**30, ge=2**28)
    parser_stall_seconds: float = Field(default=120, gt=0)
    parser_max_seconds: float = Field(default=3600, gt=0)
    egress_allow: str = ""
    tool_timeout_seconds: float = Field(default=30, gt=0)
    approval_seconds: float = Field(default=86400, gt=0)
    job_lease_seconds: float = Field(default=15, ge=2)

    rate_limits: Literal["on", "off"] = "on"
    requests_per_minute: int = Field(default=1200, ge=1)
    sign_ins_per_minute: int = Field(default=10, ge=1)
    storage_quota_bytes: int | None = Field(default=None, ge=0)
    monthly_token_quota: int | None = Field(default=None, ge=0)

    session_hours: float = Field(default=12, gt=0)
    users_create_workspaces: bool = True
    local_accounts: bool | None = None
    """Unset: on unless an identity provider is configured."""
    smtp_url: SecretStr | None = None
    mail_from: str | None = None

    chat_base_url: HttpUrl | None = None
    chat_model: str | None = None
    chat_api_key: SecretStr | None = None
    chat_max_sensitivity: Sensitivity = Sensitivity.INTERNAL
    chat_kind: Kind = Kind.COMPATIBLE
    chat_context_tokens: int = Field(default=16384, ge=512, le=10**7)
    chat_vision: bool = False
    chat_timeout_seconds: float = Field(default=120, gt=0)

    embedding_base_url: HttpUrl | None = None
    embedding_model: str | None = None
    embedding_api_key: SecretStr | None = None
    embedding_max_sensitivity: Sensitivity = Sensitivity.INTERNAL
    embedding_window_tokens: int = Field(default=512, ge=64)
    embedding_timeout_seconds: float = Field(default=30, gt=0)

    multilingual_model: str | None = None

    rerank_folder: Path | None = None
    rerank_base_url: HttpUrl | None = None
    rerank_model: str | None = None
    rerank_api_key: SecretStr | None = None
    rerank_max_sensitivity: Sensitivity = Sensitivity.INTERNAL
    rerank_timeout_seconds: float = Field(default=15, gt=0)

    @model_validator(mode="after")
    def _usable(self) -> Self:
        for kind, url, model in (
            ("CHAT", self.chat_base_url, self.chat_model),
            ("EMBEDDING", self.embedding_base_url, self.embedding_model),
            ("RERANK", self.rerank_base_url, self.rerank_model),
        ):
            # Without an address, a repository or a folder names a local model.
            is_local = kind != "CHAT" and model and ("/" in model or Path(model).is_dir())
            if bool(url) != bool(model) and not is_local:
                raise ValueError(f"set {_PREFIX}{kind}_BASE_URL and {_PREFIX}{kind}_MODEL together")
        if self.rerank_folder and self.rerank_model:
            other = "BASE_URL" if self.rerank_base_url else "MODEL"
            raise ValueError(f"set {_PREFIX}RERANK_FOLDER or {_PREFIX}RERANK_{other}, not both")
        EgressRules.parse(self.egress_allow)
        # A link in a mail must not take its host from the request that asked for it.
        if self.smtp_url and not (self.mail_from and self.public_url):
            raise ValueError(f"{_PREFIX}SMTP_URL needs {_PREFIX}MAIL_FROM and {_PREFIX}PUBLIC_URL")
        return self


def load_settings() -> Settings:
    return load(Settings)


def load(group: type[_Group]) -> _Group:
    """Read a group of settings from the environment."""
    prefix = group.model_config["env_prefix"]
    try:
        return group()
    except ValidationError as error:
        problems = [
            f"{prefix}{str(item['loc'][0]).upper()}: {item['msg']}" if item["loc"] else item["msg"]
            for item in error.errors()
        ]
        raise StartupError("Check the settings. " + "; ".join(problems)) from None
