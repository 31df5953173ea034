"""Rewrites numbers and dates, so that each has one spelling."""

import re
from decimal import Decimal

_COUNTS = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen",
    "- - zwei drei vier fünf sechs sieben acht neun zehn - zwölf",
    "- - deux trois quatre cinq - - huit - dix onze douze",
    "- - - tres cuatro cinco seis siete ocho nueve diez - doce",
    "- - два три четыре пять шесть семь восемь девять десять",
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_VALUES = {
    word: value for words in _COUNTS for value, word in enumerate(words.split()) if word != "-"
} | {word: 10 * value for value, word in enumerate(_TENS.split(), 2)}
_SCALES = {"hundred": 2, "thousand": 3, "million": 6, "billion": 9, "万": 4, "亿": 8}
_MONTHS = "January February March April May June July August September October November December"
_MONTH_NAMES = {month[:3]: month for month in _MONTHS.split()}

# "One" and 一 are more often a pronoun or an article than a count.
_SPELLED = re.compile(
    rf"\b(?:({_TENS.replace(' ', '|')})[- ](?=(?:{'|'.join(_COUNTS[0].split()[1:10])})\b)"
    rf"|(?!one\b(?![- ](?:year|month|week|day|hour|minute|{'|'.join(_SCALES)}))))"
    rf"({'|'.join(_VALUES)})\b",
    re.IGNORECASE,
)
_HAN = re.compile(
    r"(?<![\d.])(?!一[个次名种位])([一二两三四五六七八九十][零一二三四五六七八九十百千]{0,7})"
    r"(?=[年月日天周个次名种位岁元万亿倍]|小时|分钟)"
)
_HAN_DIGITS = {digit: value for value, digit in enumerate("零一二三四五六七八九")} | {"两": 2}
_HAN_UNITS = {"十": 10, "百": 100, "千": 1000}
_ISO_DATE = re.compile(r"\b(\d{4})-(0[1-9]|1[0-2])-(\d\d)\b")
_SHORT_MONTH = re.compile(rf"\b({'|'.join(_MONTH_NAMES)})t?\b\.?(?= \d)")
_ON_THE_HOUR = re.compile(r"(?<=\d):00\b")
_SPACED_THOUSANDS = re.compile(r"(?<!\d{4})(?<=\d) (?=\d{3}(?!\d))")
_NUMBER = re.compile(
    r"(?<![\d.])(?:([1-9]\d{0,2}(?P<by>[,.'])\d{3}(?:(?P=by)\d{3}){0,5})|(\d{1,18}))"
    rf"(?:[.,](\d{{1,9}}))?(?!\d|\.\d)(?:st\b|nd\b|rd\b|th\b| ?({'|'.join(_SCALES)})(?![a-z]))?"
)


def in_digits(text: str, language: str) -> str:
    """Turn "twenty-one", "1,200", "1.200,50", "2 million" and 三十天 into plain decimals."""
    # In English, spaces between digits divide the columns of a table.
    text = text if language == "en" else _SPACED_THOUSANDS.sub("", text)
    text = _SPELLED.sub(_spelled, text)
    text = _HAN.sub(_han, text)
    text = _ISO_DATE.sub(lambda d: f"{d[3]} {_MONTHS.split()[int(d[2]) - 1]} {d[1]}", text)
    text = _SHORT_MONTH.sub(lambda month: _MONTH_NAMES[month[1]], text)
    return _NUMBER.sub(_plain, _ON_THE_HOUR.sub("", text))


def _spelled(match: re.Match[str]) -> str:
    return str(sum(_VALUES.get(word.casefold(), 0) for word in match.groups() if word))


def _han(match: re.Match[str]) -> str:
    total = digits = 0
    for character in match[1]:
        if character in _HAN_UNITS:
            total, digits = total + (digits or 1) * _HAN_UNITS[character], 0
        else:
            digits = 10 * digits + _HAN_DIGITS[character]
    return str(total + digits)


def _plain(match: re.Match[str]) -> str:
    grouped, separator, whole, fraction, scale = match.groups()
    value = Decimal(f"{whole or grouped.replace(separator, '')}.{fraction or 0}")
    return f"{value.scaleb(_SCALES.get(scale, 0)).normalize():f}"
