"""What must not be remembered, and what has been already."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from infra.schema import Row
from retrieval.analysis.folding import fold_case, normalize
from retrieval.analysis.stop_words import content_tokens
from retrieval.analysis.tokens import tokens

_NAMES = (
    "password|passphrase|passcode|passwort|kennwort|mot de passe|contraseña|senha|wachtwoord|пароль"
    "|pin|api[ _-]?key|access[ _-]?key|private key|secret(?: key)?|token"
)
_NOT_A_VALUE = "in|on|at|kept|stored|saved|managed|rotated|changed|reset|required|not|never|valid"
_SECRET = re.compile(
    rf"\b(?:{_NAMES})\b(?: (?:for|of|to|für|de|para) [^.:=\n]{{1,40}}?)?"
    rf"(?:\s*[:=]|\s+(?:is|ist|lautet|est|es|é))\s*(?!(?:{_NOT_A_VALUE})\b)\S{{3}}"
    r"|(?:密码|パスワード|비밀번호)\s*[是为は:：=]"
    r"|-----BEGIN [A-Z ]*PRIVATE KEY|://[^\s/:@]+:[^\s/@]+@"
    r"|\b(?:sk|pk|rk|gh[pousr]|github_pat|xox[abps]|glpat|hf)[-_][\w-]{12,}"
    r"|\b(?-i:AKIA|ASIA|AIza|eyJ)[\w-]{16,}",
    re.IGNORECASE,
)
_LONG_RUN = re.compile(r"[A-Za-z0-9+_=]{24,}")
_CARD = re.compile(r"(?<!\d)[2-6](?:[ -]?\d){14,15}(?!\d)")
_LEAST_LIKENESS = 0.6


def holds_secret(text: str) -> bool:
    text = normalize(text)
    looks_random = any(len(re.findall(r"\d[A-Za-z]", run)) >= 3 for run in _LONG_RUN.findall(text))
    return bool(_SECRET.search(text)) or looks_random or any(map(_passes_luhn, _CARD.findall(text)))


def _passes_luhn(number: str) -> bool:
    digits = [int(digit) for digit in reversed(number) if digit.isdigit()]
    return sum(sum(divmod(digit * (1 + at % 2), 10)) for at, digit in enumerate(digits)) % 10 == 0


def _words(text: str) -> list[str]:
    return [fold_case(token.text) for token in tokens(text)] or text.split()


def repeats(text: str, others: Sequence[Row]) -> bool:
    words = _words(text)
    return any(_words(other.content) == words for other in others)


def rival(text: str, others: Sequence[Row]) -> Row | None:
    """The one that is worded most like `text`, if it is about the same thing."""
    words = _words(text)
    subjects = {fold_case(token.text) for token in content_tokens(text, {})}
    worded = ((other, _words(other.content)) for other in others)
    likeness = [
        (SequenceMatcher(None, theirs, words).ratio(), other)
        for other, theirs in worded
        if subjects.intersection(theirs)
    ]
    best, found = max(likeness, key=lambda pair: pair[0], default=(0.0, None))
    return found if best >= _LEAST_LIKENESS else None
