"""Which language a passage is written in."""

from functools import partial

import regex
from py3langid.langid import MODEL_FILE, LanguageIdentifier  # type: ignore[import-untyped]

from infra.memory import WhileInUse
from retrieval.analysis.folding import normalize

UNDETERMINED = "und"

_SAMPLES = 3
_SAMPLE_LENGTH = 130
_MIN_BYTES = 20
_MIN_CONFIDENCE = 0.6
_ENGLISH = frozenset(
    {"the", "and", "of", "with", "that", "this", "which", "from", "are", "were", "have", "by"}
)
_ENGLISH_SHARE = 0.11

# Addresses and anything with a digit in it belong to no language.
_NOISE = regex.compile(r"https?://\S+|[\w.+-]+@[\w.-]+|[A-Za-z]*\d[A-Za-z\d]*")
_WORD = regex.compile(r"[\p{L}\p{M}']+")
# The model splits its confidence between close varieties that are analysed alike.
_VARIETIES = {"wuu": "zh", "yue": "zh", "ary": "ar", "arz": "ar", "nn": "no", "pcm": "en"}
_CLOSE_RELATIVES = ({"bs", "hr", "sr"}, {"id", "ms"}, {"da", "no"})

# It takes 75 MB, and half a second to load again.
_identifier = WhileInUse(partial(LanguageIdentifier.from_model_file, MODEL_FILE, norm_probs=True))


def detect_language(text: str, default: str = UNDETERMINED) -> str:
    """Return an ISO 639-1 code, or `default` when the text does not show its language clearly.

    The model is loaded only while in use. Queries never need it, so only ingestion pays for it.
    """
    sample = _sample(text)
    if _is_plainly_english(sample):
        return "en"
    words = " ".join(_WORD.findall(_NOISE.sub(" ", normalize(sample)))).lower()
    if len(words.encode()) < _MIN_BYTES:
        return default
    confidence: dict[str, float] = {}
    for label, probability in _identifier.get().rank(words)[:5]:
        language = _VARIETIES.get(label, label)
        confidence[language] = confidence.get(language, 0.0) + probability
    best = max(confidence, key=confidence.__getitem__)
    family = next((group for group in _CLOSE_RELATIVES if best in group), {best})
    sure = sum(confidence.get(member, 0.0) for member in family) >= _MIN_CONFIDENCE
    return best if sure and len(best) == 2 and default not in family else default


def _is_plainly_english(text: str) -> bool:
    """Most English prose needs no model, which takes a millisecond for each passage."""
    words = text.lower().split()
    found = [word for word in words if word in _ENGLISH]
    return len(set(found)) > 2 and len(found) >= _ENGLISH_SHARE * len(words)


def _sample(text: str) -> str:
    """Take a long text's measure in several places: its cover page may be in another language."""
    if len(text) <= _SAMPLES * _SAMPLE_LENGTH:
        return text
    step = len(text) // _SAMPLES
    starts = (step * index + (step - _SAMPLE_LENGTH) // 2 for index in range(_SAMPLES))
    return " ".join(text[start : start + _SAMPLE_LENGTH] for start in starts)
