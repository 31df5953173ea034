"""What to send instead when a model rejects a parameter. A name does not say what a model takes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from infra.models.chat_faults import words_of

Json = dict[str, Any]

_UNSUPPORTED = re.compile(
    r"unsupported|not support|unrecogni[sz]ed|unknown|unexpected|not (permitted|allowed)"
    r"|extra_forbidden|deprecated|cannot both|does not match any"
)


def given(**values: Any) -> Json:
    return {name: value for name, value in values.items() if value is not None}


@dataclass(frozen=True)
class Fallback:
    parameter: str
    instead: Mapping[str, Any] = field(default_factory=dict)
    called: str | None = None
    """A pattern for what providers call the parameter, where that is not its name."""
    refusal: re.Pattern[str] = _UNSUPPORTED

    def answers(self, error: object, body: Json) -> bool:
        words = words_of(error)
        named = re.search(self.called or self.parameter, words)
        return self.parameter in body and bool(named and self.refusal.search(words))

    def apply(self, body: Json) -> Json:
        return given(**{**body, self.parameter: None, **self.instead})


SAMPLING = (Fallback("top_p"), Fallback("temperature"))

# Only a refusal of tools as such: a complaint about one tool's schema has to surface.
_NO_TOOLS = re.compile(
    r"not support (tools|tool use|(tool|function) calling)(?![\w.\[]\w)|enable-auto-tool-choice"
    r"|(unsupported parameter|unrecognized request argument supplied): '?tools(?![\w.\[]\w)"
)
WITHOUT_TOOLS = Fallback("tools", {"include": None}, called="tool|function", refusal=_NO_TOOLS)
