"""Removes the differences in spelling that a searcher does not mean."""

import unicodedata

import regex

# Soft hyphens, joiners, direction marks and Arabic's stretching stroke all sit inside words.
_INVISIBLE = regex.compile(r"[[\p{Cf}\p{Variation_Selector}\u0640]--\u200b]", regex.V1)
# NFKC would join these to the word before them, as in "AcmeTM", or turn 6½ into 61⁄2.
_ATTACHED = regex.compile(r"[™℠¼-¾⅐-⅞]")
_DASH = regex.compile(r"[\p{Dash}\u2043]")
_OTHER_DIGIT = regex.compile(r"[\p{Nd}--[0-9]]", regex.V1)
# In Indic scripts, Thai and Japanese, marks tell words apart, so they stay.
_ACCENTS = regex.compile(r"(?<=[\p{Latin}\p{Greek}\p{Arabic}\p{Hebrew}])\p{Mn}+")
_UNDECOMPOSABLE = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
    | {"ё": "е", "ى": "ي", "ی": "ي", "ک": "ك", "ة": "ه"}
)


def normalize(text: str) -> str:
    """Apply NFKC, with one kind of dash, apostrophe and digit. Case and accents are kept."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", _ATTACHED.sub(r" \g<0>", _INVISIBLE.sub("", text)))
    text = _OTHER_DIGIT.sub(lambda digit: str(unicodedata.digit(digit[0], 0)), text)
    return _DASH.sub("-", text).replace("’", "'").replace("ʼ", "'")


def fold_case(text: str) -> str:
    # Turkish İ would otherwise fold to an i and a combining dot.
    return text.replace("İ", "i").casefold()


def fold_accents(word: str) -> str:
    """Strip the accents from a word whose case is already folded."""
    if word.isascii():
        return word
    bare = _ACCENTS.sub("", unicodedata.normalize("NFD", word))
    return unicodedata.normalize("NFC", bare).translate(_UNDECOMPOSABLE)
