"""A last guard, for messages that come from drivers and servers."""

import os
import re
from collections.abc import Callable
from urllib.parse import unquote

_SECRET_NAME = re.compile(r"(CITEWELL|AWS|OTEL|PG).*(KEY|TOKEN|SECRET|PASS\w+|HEADERS)")
_PASSWORD = re.compile(r"://[^:/@]*:(.+)@|password\s*=\s*'?([^\s&']+)")
# Hiding anything shorter would blank out ordinary words and numbers.
_SHORTEST = 4


def without_secrets() -> Callable[[str], str]:
    secrets = set()
    for name, value in os.environ.items():
        if _SECRET_NAME.fullmatch(name.upper()):
            secrets.add(value.strip())
        elif name.upper().endswith(("_URL", "_ENDPOINT", "_PROXY")):
            for match in _PASSWORD.finditer(value):
                password = match[1] or match[2]
                # A driver takes what follows an unescaped @ or / for the host, and names it.
                secrets |= {password, unquote(password), *re.split("[@/]", password)}
    hidden = sorted((each for each in secrets if len(each) >= _SHORTEST), key=len, reverse=True)
    pattern = "|".join(rf"(?<!\w){re.escape(each)}(?!\w)" for each in hidden)
    return lambda text: " ".join((re.sub(pattern, "***", text) if hidden else text).split())
