"""What must not be remembered, and what has been already."""

import heapq
import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import islice

from infra.schema import Row
from retrieval.analysis.folding import fold_case, normalize
from retrieval.analysis.stop_words import content_tokens
from retrieval.analysis.tokens import tokens

_NAMES = (
    "password|passphrase|passcode|passwort|kennwort|mot de passe|contraseña|senha|wachtwoord|пароль"
    "|pin|api[ _-]?key|access[ _-]?key|private key|secret(?: key)?|token"
)
_NOT_A_VALUE = r"in|on|at|an?|the|kept|not|never|valid|only|too|[a-z]{3,}ed|[a-z]{3,}ing"
_SECRET = re.compile(
    rf"(?<![^\W_])(?:{_NAMES})\b[\"']?(?: (?:for|of|to|für|de|para) (?:[^.:=\n]|\.\S){{1,40}}?)?"
    rf"(?:\s*[:=]|\s+(?:is|ist|lautet|est|es|é)[\s:])\s*(?!(?:{_NOT_A_VALUE})\s)\S{{3}}"
    r"|(?:密码|パスワード|비밀번호)\s*[是为は:：=]"
    r"|-----BEGIN [A-Z ]*PRIVATE KEY|://[^\s/:@]+:[^\s/@]+@"
    r"|\b(?:sk|pk|rk|gh[pousr]|github_pat|xox[abps]|glpat|hf)[-_][\w-]{12,}"
    r"|\b(?-i:AKIA|ASIA|AIza|eyJ)[\w-]{16,}",
    re.IGNORECASE,
)
_LONG_RUN = re.compile(r"[A-Za-z0-9+_=]{24,}")
_CARD = re.compile(r"(?<!\d)[2-6](?:[ -]?\d){14,15}(?!\d)")
_ADDRESS_PATH = re.compile(r"https?://[^\s?#]+")
_LEAST_LIKENESS, _SHORTLIST, _WORDS_COMPARED = 0.6, 5, 60


def holds_secret(text: str) -> bool:
    text = normalize(text)
    runs = _LONG_RUN.findall(_ADDRESS_PATH.sub("", text))
    looks_random = any(len(re.findall(r"\d[A-Za-z]", run)) >= 3 for run in runs)
    return bool(_SECRET.search(text)) or looks_random or any(map(_passes_luhn, _CARD.findall(text)))


def _passes_luhn(number: str) -> bool:
    digits = [int(digit) for digit in reversed(number) if digit.isdigit()]
    return sum(sum(divmod(digit * (1 + at % 2), 10)) for at, digit in enumerate(digits)) % 10 == 0


def _plain(text: str) -> str:
    return " ".join(fold_case(normalize(text)).split()).rstrip(".!。")


def repeats(text: str, others: Sequence[Row]) -> bool:
    plain = _plain(text)
    return any(_plain(other.content) == plain for other in others)


def _words(text: str) -> list[str]:
    return [fold_case(token.text) for token in islice(tokens(text), _WORDS_COMPARED)]


def rival(text: str, terms: Sequence[str], others: Sequence[Row]) -> Row | None:
    """The one that is worded most like `text`, if it is about the same thing."""
    words, own = _words(text), set(terms)
    subjects = {fold_case(token.text) for token in content_tokens(text, {})}
    nearest = heapq.nlargest(
        _SHORTLIST,
        others,
        key=lambda o: len(own.intersection(o.terms)) / (len({*own, *o.terms}) or 1),
    )
    likeness = [
        (SequenceMatcher(None, theirs, words).ratio(), other)
        for other in nearest
        if subjects.intersection(theirs := _words(other.content))
    ]
    best, found = max(likeness, key=lambda pair: pair[0], default=(0.0, None))
    return found if best >= _LEAST_LIKENESS else None
