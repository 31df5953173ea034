"""Guesses the legacy encoding of text that is not Unicode.

charset-normalizer needs a few sentences to go on, and often takes one Latin code page for
another. Latin and East Asian text have plain marks of their own, so those come first.
"""

import codecs
from collections.abc import Callable, Iterable

import regex
from charset_normalizer import from_bytes
from charset_normalizer.constant import COMMON_CJK_CHARACTERS

# Each standard puts punctuation and the characters in everyday use in these ranges of codes.
_EVERYDAY = {
    "gb18030": ((0xA1A1, 0xA3FE), (0xB0A1, 0xD7FE)),
    "cp932": ((0x8140, 0x8396), (0x889F, 0x9872)),
    "cp949": ((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
    "cp950": ((0xA140, 0xC67E),),
    "euc_jp": ((0xA1A1, 0xA5FE), (0xB0A1, 0xCFD3)),
}
_LIKELY, _CERTAIN = 0.9, 1.2
_OTHERS = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_OTHERS += ["koi8_r", "cp866", "cp874", "iso8859_2", "mac_roman", "cp850", *_EVERYDAY]
# The letters beyond ASCII that each language uses. The first code page wins a tie.
_ALPHABETS = {
    "cp1252": "àâæçéèêëîïôœùûüÿ äöüßé áéíñóúü áàâãçéêíóôõúü àèéìíòóùú åäöæøéü áðéíóúýþæö "
    "àçèéíïòóúü äöõüšžå",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "âçğıİîöşûü",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž",
}
_NOT_LATIN = regex.compile(
    r"[\p{L}--\p{ASCII}]{5}|\b[\p{L}--\p{ASCII}]{4}\b|\p{L}[[\p{S}\p{No}¡¿¶§†‡‰„‚‹]--[\p{ASCII}´®™]]\p{L}"
    r"|\p{Ll}[\p{Lu}--\p{ASCII}]|[^\p{ASCII}\xa0…•—–·]{5}|[ƒ¤¦¨¯¸ˆ˜]|[¹³¿]\p{Ll}(?<=\p{L}..)",
    regex.VERSION1,
)
_FOREIGN_LETTER = regex.compile(r"[[\p{Ll}\p{Lu}]--[\p{ASCII}µ]]", regex.VERSION1)
_SPACED_HANGUL = regex.compile(r"\p{Hangul}{2} (?=[\p{Hangul}\d])")
_ALONE_IN_LATIN = regex.compile(r"(?<=[A-Za-z])[^\p{ASCII}](?![^\p{ASCII}])")


def guess_code_page(sample: bytes) -> str | None:
    east_asian, east_asian_fit = _best(sample, _EVERYDAY, _east_asian_fit)
    latin, latin_fit = _best(sample, _ALPHABETS, _latin_fit)
    if latin_fit >= _LIKELY and east_asian_fit < _CERTAIN:
        return latin
    if east_asian_fit >= _LIKELY:
        return east_asian
    # Names from several countries fit no one alphabet.
    if _latin_fit(sample, "cp1252"):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_OTHERS, preemptive_behaviour=False).best()
    return best.encoding if best else None


def _best(
    sample: bytes, encodings: Iterable[str], fit: Callable[[bytes, str], float]
) -> tuple[str, float]:
    return max(((name, fit(sample, name)) for name in encodings), key=lambda pair: pair[1])


def _latin_fit(sample: bytes, encoding: str) -> float:
    """Return the share of accented letters that one language explains, or 0 for a jumble."""
    text = _decode(sample, encoding) or ""
    letters = _FOREIGN_LETTER.findall(text)
    if not text or len(_NOT_LATIN.findall(text)) > len(letters) // 50:
        return 0
    explained = max(
        sum(letter in alphabet or letter.lower() in alphabet for letter in letters)
        for alphabet in _ALPHABETS[encoding].split()
    )
    return explained / len(letters) if letters else 1


def _decode(sample: bytes, encoding: str) -> str | None:
    try:
        # The sample may end inside a character.
        return codecs.getincrementaldecoder(encoding)().decode(sample)
    except UnicodeError:
        return None


def _east_asian_fit(sample: bytes, encoding: str) -> float:
    """Return the share of everyday characters, plus the share of the very commonest ones."""
    text = _decode(sample[:4096], encoding) or ""
    wide = [character for character in text if not character.isascii()]
    # An accented letter and the letter after it can pass for one wide character.
    if len(wide) < 2 or len(_ALONE_IN_LATIN.findall(text)) > len(wide) / 3:
        return 0
    codes = (int.from_bytes(character.encode(encoding, "replace")) for character in wide)
    everyday = sum(any(low <= code <= high for low, high in _EVERYDAY[encoding]) for code in codes)
    common = sum(c in COMMON_CJK_CHARACTERS or "ぁ" <= c <= "ヶ" for c in wide)
    # Of these languages, only Korean puts spaces between its words.
    common += 2 * len(_SPACED_HANGUL.findall(text))
    return (everyday + common) / len(wide) if common and everyday >= 0.7 * len(wide) else 0
