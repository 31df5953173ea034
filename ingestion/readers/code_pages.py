"""Guesses the legacy encoding of text that is not Unicode.

charset-normalizer needs a few sentences to go on, and often takes Western text for a rarer code
page. Western and East Asian text have plain marks of their own, so those are checked first.
"""

import codecs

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
_OTHERS = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_OTHERS += ["koi8_r", "cp866", "cp874", "iso8859_2", "mac_roman", "cp850", *_EVERYDAY]
# The letters beyond ASCII that one Western language uses.
_ALPHABETS = ("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áàâãçéêíóôõúü", "àèéìíòóùú", "åäöæøéü")
_ALPHABETS += ("áðéíóúýþæö", "àçèéíïòóúü", "äöõüšžå")
_NOT_WESTERN = regex.compile(
    r"[\p{L}--\p{ASCII}]{4}|\p{L}[[\p{S}\p{No}¡¿¶§†‡‰„‚‹]--[\p{ASCII}´®™]]\p{L}"
    r"|\p{Ll}[\p{Lu}--\p{ASCII}]|[^\p{ASCII}\xa0…•—–·]{5}|[ƒ¤¦¨¯¸ˆ˜]|[¹³¿]\p{Ll}(?<=\p{L}..)",
    regex.VERSION1,
)
_FOREIGN_LETTER = regex.compile(r"[[\p{Ll}\p{Lu}]--[\p{ASCII}µ]]", regex.VERSION1)
_ALONE_IN_LATIN = regex.compile(r"(?<=[A-Za-z])[^\p{ASCII}](?![^\p{ASCII}])")


def guess_code_page(sample: bytes) -> str | None:
    fit, east_asian = max(((_east_asian_fit(sample, name), name) for name in _EVERYDAY), key=_first)
    western = _decode(sample, "cp1252") or ""
    letters = [letter.lower() for letter in _FOREIGN_LETTER.findall(western)]
    well_formed = bool(western) and len(_NOT_WESTERN.findall(western)) <= len(letters) // 50
    one_language = any(
        sum(letter in alphabet for letter in letters) >= 0.9 * len(letters)
        for alphabet in _ALPHABETS
    )
    if well_formed and one_language and fit < 1.2:
        return "cp1252"
    if fit >= 0.9:
        return east_asian
    matches = from_bytes(sample, cp_isolation=_OTHERS, preemptive_behaviour=False)
    best = matches.best()
    if well_formed and (best is None or best.encoding not in ("cp1250", "cp1254", "cp1257")):
        return "cp1252"
    return best.encoding if best else None


def _first(pair: tuple[float, str]) -> float:
    return pair[0]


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
    return (everyday + common) / len(wide) if common and everyday >= 0.7 * len(wide) else 0
