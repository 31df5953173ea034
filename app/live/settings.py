"""The WebSocket's limits, read from `CITEWELL_WEBSOCKET_*` environment variables."""

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict


class SocketSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CITEWELL_WEBSOCKET_", env_ignore_empty=True)

    per_principal: int = Field(default=16, ge=1)
    subscriptions: int = Field(default=16, ge=1)
    token_seconds: float = Field(default=5, gt=0)
    """How long a client may take to send its token."""
    stall_seconds: float = Field(default=10, gt=0)
    """How long a client may leave its buffer full."""
