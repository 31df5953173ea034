"""Recognises words that point at something said before.

Statistics cannot tell "Say that in German" from "Name the capital of France". A language that is
not listed is judged by statistics alone.
"""

from collections.abc import Mapping

import regex

from retrieval.analysis.folding import normalize
from retrieval.analysis.stop_words import language_by_stop_words

# Pronouns and demonstratives anywhere, and conjunctions at the start.
_WORDS = {
    "de": r"(?<!gibt |gab )es|(?-i:sie)|das(?! (?-i:\p{Lu}))|dies\w{0,2}"
    r"|da(?:für|von|zu|mit|bei|rauf|rüber)|dort|er|ihn|ihm|^und|^aber",
    "en": r"(?-i:[Ii]t)s?|th(?:at|is|ese|ose|ey|em|eir)|he|him|his|she|her|^and|^but|^also"
    r"|^(?:what|how) about",
    "es": r"es[aoe]|es[ao]s|esto|ello|él|ellas?|ellos|sus?|dilo|^y|^pero",
    "fr": r"ça|cela|ceci|celui|celles?|ceux|cette|ces|ils|elles?|(?<!a-t-|faut-)il|^et|^mais",
    "it": r"quest[oaie]|quell[oaie]|ciò|ess[oaie]|su[oa]|dillo|^e|^ma",
    "nl": r"dat|dit|deze|daar\w*|ervan|hij|^en|^maar",
    "pt": r"isso|isto|disso|ess[ea]s?|d?el[ea]s?|^e|^mas",
    "ru": r"эт(?:о|от|а|и|ого|ом)|он[аои]?|его|её|их|^а|^и|^но",
}
_BY_LANGUAGE = {
    language: regex.compile(rf"\b(?:{words})\b", regex.IGNORECASE)
    for language, words in _WORDS.items()
}
_UNSPACED = regex.compile("它|[这這那][个個些]|^那|呢$|それ|その|これ|^では|그것|그거|그럼")
_MARKS_AT_ENDS = regex.compile(r"^\W+|(?<=\w)\W+$")


def points_back(text: str, languages: Mapping[str, int]) -> bool:
    text = _MARKS_AT_ENDS.sub("", normalize(text))
    known = language_by_stop_words(text, languages)
    patterns = [_BY_LANGUAGE.get(language) for language in ([known] if known else languages)]
    return any(pattern.search(text) for pattern in (_UNSPACED, *patterns) if pattern)
