"""The anthropic SDK, kept from the settings in the operator's environment and profiles."""

import logging
from typing import Any

import anthropic

from infra.models.chat_api import ChatApi, Events
from infra.models.chat_fallbacks import Json

# Below this level the SDK logs whole requests.
logging.getLogger("anthropic").setLevel(logging.WARNING)


class AnthropicApi(ChatApi):
    sdk_error = anthropic.AnthropicError

    def _client(self) -> anthropic.Anthropic:
        root = self._endpoint.base_url.rstrip("/").removesuffix("/v1")
        # The environment can turn on spans that hold prompts and answers.
        client = anthropic.Anthropic(base_url=root, open_telemetry=False, **self._sdk_arguments())
        # No public setting keeps out ANTHROPIC_CUSTOM_HEADERS, which can even replace the key.
        client._custom_headers = {}
        return client

    def _post(self, path: str, body: Json) -> Events:
        return self._client().post(
            path, body=body, cast_to=object, stream=True, stream_cls=anthropic.Stream[object]
        )

    def _get_models(self) -> Any:
        return self._client().get("/v1/models", cast_to=object, options={"params": {"limit": 1000}})
