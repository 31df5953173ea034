"""Chooses the adapter for a kind of provider. The SDKs are large, so each loads on first use."""

from infra.models.chat import ChatModel, Endpoint, Kind


def open_chat(endpoint: Endpoint, model: str) -> ChatModel:
    if endpoint.kind == Kind.ANTHROPIC:
        from infra.models.anthropic_chat import AnthropicChatModel

        return AnthropicChatModel(endpoint, model)
    if endpoint.kind == Kind.OPENAI:
        from infra.models.openai_responses import OpenAIResponsesModel

        return OpenAIResponsesModel(endpoint, model)
    from infra.models.openai_chat import OpenAIChatModel

    return OpenAIChatModel(endpoint, model)


def list_models(endpoint: Endpoint) -> list[str]:
    if endpoint.kind == Kind.ANTHROPIC:
        from infra.models.anthropic_api import AnthropicApi

        return AnthropicApi(endpoint).models()
    from infra.models.openai_api import OpenAIApi

    return OpenAIApi(endpoint).models()
