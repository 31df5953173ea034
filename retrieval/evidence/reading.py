"""What a sentence says, reduced to the things that can be compared without a model."""

import re
from dataclasses import dataclass, field

from retrieval.analysis.folding import fold_case, normalize
from retrieval.analysis.stemming import stemming_language
from retrieval.analysis.stop_words import content_tokens
from retrieval.analysis.terms import term_of
from retrieval.analysis.tokens import Kind, Token, tokens
from retrieval.evidence.figures import in_digits

_LINK_TARGET = re.compile(r"(?<=\])\([^\s()]{1,500}\)")
_VERDICT = re.compile(
    r"^\W*+(?:yes|no|ja|nein|oui|non|sí|да|нет|是的?|不是|可以|不可以|不|はい|いいえ)\s*+(?:[,.!。*]|-\s|$)",
    re.IGNORECASE,
)
_LABEL = re.compile(r"\*\*[^*]{1,60}(?::\*\*|\*\* ?[:-])")
_CONTRACTION = re.compile(r"\b(?:cannot|[a-z]{2,6}n't)\b", re.IGNORECASE)
_CLAUSE = re.compile(r"[,;:.!?](?!\d)|[。、|()\n]|\b(?:but|whereas|while|although|and|which)\b")
_NEGATORS = {
    "en": r"not(?! only| just)|no(?! (?:more|less|later|fewer|matter))|never|neither|nor|none"
    r"|without|unable|fail(?:s|ed)? to|lacks?|prohibited|forbidden",
    "de": r"nicht(?! nur)|kein\w{0,2}|nie|niemals|ohne",
    "es": r"no|nunca|sin|ning[uú]n\w?",
    "fr": r"pas|jamais|aucune?|sans",
    "it": r"non|mai|senza",
    "nl": r"niet|geen|nooit|zonder",
    "pt": r"não|nunca|sem",
    "ru": r"не|нет|никогда|без",
}
_UNSPACED_NEGATOR = (
    r"不(?![同仅但断过少久])|[没沒]有?|未(?!来)|[无無](?![论线数])法?|并非|ません|ない|않|ไม่"
)
_NEGATOR = {
    language: re.compile(rf"\b(?:{words})\b|{_UNSPACED_NEGATOR}", re.IGNORECASE)
    for language, words in _NEGATORS.items()
}
_FILLER = re.compile(
    r"according|also|additionally|addition|however|therefore|furthermore|moreover|overall|sources?"
    r"|passages?|states|says|based|including|includes?|such|example|instance|typically|generally"
    r"|various|other|both|well|yes|one|like|within|per|each|may|might|will|able"
)
_UNIT = re.compile(
    r"(?:second|minute|hour|day|week|month|year|euro|mile)s?|[kmgt]b|[km]g|km|[年月天周]"
)
_WEIGHTS = {Kind.CHARACTER: 0.5, Kind.PAIR: 0.25, Kind.JOINED: 0.0}
_CAPITALISES_NOUNS = ("de", "lb")


@dataclass
class Reading:
    terms: set[str] = field(default_factory=set)
    """All of them, with stop words."""
    words: dict[str, float] = field(default_factory=dict)
    """The terms of substance other than figures, with their weights."""
    figures: set[str] = field(default_factory=set)
    """Numbers and codes."""
    counted: set[str] = field(default_factory=set)
    """The words that directly follow a figure."""
    units: set[str] = field(default_factory=set)
    names: set[str] = field(default_factory=set)
    openers: set[str] = field(default_factory=set)
    """Words that a capital does not prove to be names."""
    followers: dict[str, str] = field(default_factory=dict)
    """The term after each capitalised word."""
    negated: bool = False
    denied: set[str] = field(default_factory=set)
    """The words that a negation bears on."""
    affirmed: set[str] = field(default_factory=set)
    """The words that are only in clauses without a negation."""


def read(text: str, language: str) -> Reading:
    text = _VERDICT.sub("", _LINK_TARGET.sub("", normalize(text)))
    text = _CONTRACTION.sub("not", in_digits(text, language))
    stemmer = stemming_language(language)
    negator = _NEGATOR.get(language, _NEGATOR["en"])
    # Stop words are chosen by vote, which a short sentence could lose to English.
    content = set(content_tokens(negator.sub(" ", text), {language: 1}))
    reading, doubted = Reading(), set[str]()
    for clause in _CLAUSE.split(text):
        parts = [_add(reading, part, content, stemmer) for part in negator.split(clause)]
        if len(parts) == 1:
            reading.affirmed.update(parts[0])
        else:
            reading.negated = True
            doubted.update(*parts)
            reading.denied.update((parts[1] or parts[0][::-1])[:1])
    if label := _LABEL.match(text):
        titled = reading.names & {term_of(token, stemmer) for token in tokens(label[0])}
        reading.names -= titled
        reading.openers |= titled
    reading.denied -= reading.affirmed
    reading.affirmed -= doubted
    return reading


def _add(reading: Reading, clause: str, content: set[Token], stemmer: str) -> list[str]:
    words = []
    previous = None
    for token in tokens(clause):
        term, folded = term_of(token, stemmer), fold_case(token.text)
        reading.terms.add(term)
        if previous and previous.text[0].isupper():
            reading.followers.setdefault(term_of(previous, stemmer), term)
        if token.kind is Kind.NUMBER or (token.kind is Kind.IDENTIFIER and not term[0].isdigit()):
            reading.figures.add(term)
        elif token.text == "May" and previous:
            reading.words[term] = 1.0
            reading.names.add(term)
        elif token in content and len(token.text.encode()) > 1 and not _FILLER.fullmatch(folded):
            if token.kind is Kind.IDENTIFIER or not (weight := _WEIGHTS.get(token.kind, 1.0)):
                continue
            reading.words[term] = weight
            if token.kind is not Kind.CHARACTER:
                words.append(term)
            if previous and previous.kind is Kind.NUMBER:
                reading.counted.add(term)
                if _UNIT.fullmatch(folded):
                    reading.units.add(term)
            if token.text[0].isupper():
                plain = not previous or stemmer in _CAPITALISES_NOUNS
                (reading.openers if plain and token.text.istitle() else reading.names).add(term)
        previous = token
    return words
