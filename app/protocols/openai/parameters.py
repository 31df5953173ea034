"""Which of OpenAI's parameters are followed, which are ignored, and which are refused."""

from typing import Any

from app.contract import models
from app.http.routing import Json
from infra.errors import InvalidInputError

# Each with the values that ask for nothing. Ignoring another would give the wrong kind of answer.
_REFUSED: dict[str, tuple[list[Any], str]] = {
    "n": ([1], "there is one answer to a request"),
    "response_format": ([{"type": "text"}], "answers are text with citations"),
    "modalities": ([["text"]], "answers are text"),
    "audio": ([], "answers are text"),
    "logprobs": ([], "no probabilities are kept"),
    "tool_choice": (["auto", "none"], "a client's tools are never called"),
    "function_call": (["auto", "none"], "a client's functions are never called"),
}
# An answer without these is still a good one, but a developer may wonder.
_NOTED = ("tools", "functions", "stop", "seed", "logit_bias", "web_search_options")
_EFFORTS = {
    **dict.fromkeys(("none", "minimal", "low"), "LOW"),
    "medium": "MEDIUM",
    **dict.fromkeys(("high", "xhigh", "max"), "HIGH"),
}
_LEAST_TOKENS, _MOST_TOKENS = 16, 200_000


def check(body: models.OpenAiChatRequest) -> None:
    for name, (harmless, why) in _REFUSED.items():
        if (value := (body.model_extra or {}).get(name)) and value not in harmless:
            raise InvalidInputError.at(name, f"is not supported: {why}")


def sampling(body: models.OpenAiChatRequest) -> models.Sampling | None:
    wanted = body.model_dump(include={"temperature", "top_p"}, exclude_none=True)
    # Some clients send -1 for no limit.
    if (most := body.max_completion_tokens or body.max_tokens or 0) > 0:
        wanted["max_output_tokens"] = min(max(most, _LEAST_TOKENS), _MOST_TOKENS)
    if effort := _EFFORTS.get(body.reasoning_effort or ""):
        wanted["reasoning_effort"] = effort
    return models.Sampling(**wanted) if wanted else None


def ignored(body: models.OpenAiChatRequest, *, locked: bool) -> list[Json]:
    extra = body.model_extra or {}
    messages = [f"`{name}` was ignored." for name in _NOTED if extra.get(name)]
    if extra.get("store") is False:
        messages.append("`store` was ignored. Delete the conversation to remove the exchange.")
    if locked and sampling(body):
        messages.append("The preset is locked, so its own sampling settings were used.")
    return [{"code": "PARAMETER_IGNORED", "message": message} for message in messages]
