"""A cell's value as its number format shows it. Dates are always ISO 8601."""

import math
import re
from datetime import MAXYEAR, date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

BUILT_IN_FORMATS = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%"}
BUILT_IN_FORMATS |= dict.fromkeys((37, 38), "#,##0;(#,##0)")
BUILT_IN_FORMATS |= dict.fromkeys((39, 40), "#,##0.00;(#,##0.00)")

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([#0?][#0?,.]*)|(.)')
_EXACT = Context(prec=400, rounding=ROUND_HALF_UP)


def show(value: object, number_format: str = "") -> str:
    match value:
        case bool():
            return str(value).upper()
        case int() | float():
            return _number(value, number_format)
        case datetime():
            value = value + timedelta(seconds=0.5 if value.year < MAXYEAR else 0)
            return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
        case date():
            return value.isoformat()
        case time():
            return value.isoformat("seconds")
        case timedelta():
            seconds = round(abs(value.total_seconds()))
            sign = "-" if value.days < 0 else ""
            return f"{sign}{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    return str(value)


def _number(value: float, number_format: str) -> str:
    # Spreadsheets show 15 digits, which hides the error of binary fractions.
    plain = str(int(value)) if abs(value) < 2**53 and value == int(value) else f"{value:.15g}"
    sections = number_format.split(";")
    own_sign = value < 0 and len(sections) > 1
    pattern = _pattern(sections[own_sign][:255])
    if pattern is None or not math.isfinite(value):
        return plain
    before, digits, after, percent = pattern
    whole, _, fraction = digits.partition(".")
    exact = abs(Decimal(plain)).scaleb(2 if percent else 0)
    if exact.adjusted() > 30:
        return plain
    rounded = exact.quantize(Decimal(1).scaleb(-len(fraction)), context=_EXACT)
    left, _, right = format(rounded, ",f" if "," in whole else "f").partition(".")
    right = right.rstrip("0").ljust(fraction.count("0"), "0")
    text = f"{before}{left.zfill(whole.count('0'))}{'.' if right else ''}{right}{after}".strip()
    # A format may show the sign by colour alone.
    marked = own_sign and any(mark in before + after for mark in "-−(")
    return f"-{text}" if value < 0 and not marked else text


@lru_cache(maxsize=1024)
def _pattern(section: str) -> tuple[str, str, str, bool] | None:
    """Return the text before, the digits, the text after, and whether it is a percentage."""
    sides, digits, percent = ["", ""], "", False
    for quoted, escaped, currency, number, other in _TOKEN.findall(section):
        # Fractions, exponents and scaled thousands are shown as the plain number.
        if number and (digits or number.endswith(",")):
            return None
        digits = digits or number
        percent |= other == "%"
        sides[bool(digits)] += quoted + escaped + currency + other
    conditional = re.search(r"\[[<>=]", section)
    return (sides[0], digits, sides[1], percent) if digits and not conditional else None
