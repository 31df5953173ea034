"""The openai SDK, kept from the settings in the operator's environment."""

import logging
from typing import Any

import openai

from infra.models.chat_api import ChatApi, Events
from infra.models.chat_fallbacks import Json

# Below this level the SDK logs parts of the provider's replies.
logging.getLogger("openai").setLevel(logging.WARNING)


class _Client(openai.OpenAI):
    @property
    def default_headers(self) -> dict[str, str | openai.Omit]:
        """The SDK's own take an organisation, a project and any header from the environment."""
        return {
            "Accept": "application/json",
            "Content-Type": "application/json",
            "User-Agent": f"OpenAI/Python {openai.__version__}",
            "Authorization": f"Bearer {self.api_key}",
        }


class OpenAIApi(ChatApi):
    sdk_error = openai.OpenAIError

    def _client(self) -> _Client:
        return _Client(base_url=self._endpoint.base_url, **self._sdk_arguments())

    def _post(self, path: str, body: Json) -> Events:
        return self._client().post(
            path, body=body, cast_to=object, stream=True, stream_cls=openai.Stream[object]
        )

    def _get_models(self) -> Any:
        return self._client().get("/models", cast_to=object)
