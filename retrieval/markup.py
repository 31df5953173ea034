"""Tells a passage's words from its Markdown, HTML and template tags.

A passage is a fragment, of any format, so this goes by patterns that plain text seldom matches and
leaves whatever is doubtful. Code is never changed.
"""

import html
import re

HIDDEN = "\x00"
"""Stands for each character of markup. Stored text never holds it."""

LONGEST_FRONT_MATTER = 20_000
FRONT_MATTER = re.compile(
    r"\ufeff?(---|\+\+\+)[ \t]*[\r\n]+(?=#|[\w\"'.-]+[ \t]*[:=])(.*?)[\r\n](?:\1|\.\.\.)[ \t]*"
    r"(?=[\r\n]|\Z)",
    re.DOTALL,
)
FENCED = re.compile(
    r"^[ \t]*(?P<fence>`{3,20}|~{3,20})(?![`~])[^\n`]*\n"
    r"(?P<code>.*?)(?:^[ \t]*(?P=fence)[`~]*[ \t\r]*$|\Z)",
    re.DOTALL | re.MULTILINE,
)

_MAY_HAVE_MARKUP = re.compile(r"[\[*_`<{#>~\\&]|--|==|\+\+\+")
_INLINE_CODE = re.compile(r"(?<!`)(`{1,2})(?![`\s])(?P<code>[^\n]{1,500}?)(?<![`\s])\1(?!`)")
_TAGS = (
    "a|abbr|b|blockquote|br|center|code|dd|details|div|dl|dt|em|figcaption|figure|font|h[1-6]|hr|i"
    "|iframe|img|kbd|li|mark|ol|p|picture|pre|section|small|source|span|strong|summary|table"
    "|tbody|td|th|thead|tr|u|ul"
)
_ADDRESS = r"\((?:[^()\n]|\([^()\n]{0,200}\)){0,2000}\)"
_LABEL = r"(?:[^\[\]]|\[[^\[\]]{0,200}\]){0,500}"
# In each match, all but the group `kept` is markup. Earlier patterns hide theirs from later ones.
_PATTERNS = [
    re.compile(pattern, re.MULTILINE)
    for pattern in (
        r"<!--[\s\S]{0,2000}?-->",
        # A tag such as {% channel "help" %} stands for a word of its sentence.
        r"""\{%-? *(?!include|if|elif|extends)\w+ +["'](?P<kept>[\w #@-]{1,60})["'] *-?%\}""",
        r"\{\{ *(?P<kept>\w{1,60}) *\}\}",
        r"\{%[\s\S]{0,600}?%\}|\{\{[<%][\s\S]{0,600}?[>%]\}\}|\{\{[^{}\n]{1,200}\}\}",
        r"\{(?::[^{}\n]{1,100}|#[\w-]{1,100})\}",
        rf"!\[{_LABEL}\]{_ADDRESS}",
        # After a word, brackets are an index, unless an address follows.
        rf"\[(?P<kept>{_LABEL})\](?=\((?:https?:|mailto:|[/#\x00])){_ADDRESS}",
        rf"(?<![^\W_])(?<!\])\[(?P<kept>{_LABEL})\](?:{_ADDRESS}|\[[^\W\d][\w -]{{0,60}}\])",
        r"^ {0,3}\[[^\]\n^]{1,100}\]:[ \t]*<?(?:https?:|mailto:|[/#.\x00])[^\n]*$",
        r"<(?:mailto:)?(?P<kept>https?://[^\s<>]{1,2000}|[\w.+-]{1,64}@[\w.-]{1,200})>",
        # Inside a sentence, a bare tag that is never closed may be a placeholder: <table>.
        rf"<(?P<tag>{_TAGS})>(?=[\s\S]{{0,2000}}?</(?P=tag)>)|^[ \t\x00]*<(?:{_TAGS})>",
        rf"</(?:{_TAGS})>|<(?:li|p|t[dhr]|hr ?/?)>|<(?:{_TAGS})\s{{1,80}}[\w-]+=[^<>]{{0,2000}}>",
        r"^[ \t]*(?:>[ \t]?)+(?![ \t]*[\d=$>])(?:\[![A-Z]+\])?|^[ \t]*(?::::+|!!!) ?[\w-]*",
        r"^ {0,3}#{1,6}[ \t]+|[ \t]#{2,6}[ \t\r]*$",
        r"^[ \t|:]*(?:[-=*_][ \t|:]*){3,}\r?$",
        r"(?<![*\\])\*\*(?=[^\s*]|\*[^\s*])(?P<kept>(?:[^*\n]|\*(?!\*)|\n(?!\n)){1,500})"
        r"(?<![\s\\])\*\*",
        r"(?<![\w\\])__(?=[^\W_]+[ ,.:])(?P<kept>[^\n]{1,500}?)(?<!\s)__(?!\w)",
        r"(?<![\w*\\])\*(?=[^\s*.])(?P<kept>[^*\n]{1,500})(?<![\s\\])\*(?![\w*])",
        r"(?<![\w\\])_(?=[^\s_])(?P<kept>[^_\n]{1,500})(?<![\s\\])_(?!\w)",
        r"(?<![\w\\])\\(?=[_#\[\]()|<>!$.+-])|(?<![:\\])\\(?=\*(?!\.\w))|\\$",
    )
]
_ENTITY = re.compile(r"&(?:#\d{2,5}|#x[0-9a-fA-F]{2,4}|[a-zA-Z]{2,8});")
_LINE_BREAKING_TAG = re.compile(r"<(?:br|/li|/p|/t[dh])\s*/?>")
_NOT_BREAK = re.compile(r"[^\r\n]")
_FIELD_NAME = re.compile(r"^[ \t-]*(?:[\w\"'.-]+[ \t]*[:=])?[ \t]*(?:\S*/\S*)?", re.MULTILINE)


def masked(text: str) -> str:
    """Return the text with `HIDDEN` for its markup and front matter, so that offsets hold."""
    if not _MAY_HAVE_MARKUP.search(text):
        return text
    if front := FRONT_MATTER.match(text, 0, LONGEST_FRONT_MATTER):
        text = _hide(front[0]) + text[front.end() :]
    code: list[tuple[int, str]] = []

    def set_aside(match: re.Match[str]) -> str:
        code.append((match.start("code"), match["code"]))
        before, after = _around(match, "code")
        return before + _NOT_BREAK.sub("x", match["code"]) + after

    text = _INLINE_CODE.sub(set_aside, FENCED.sub(set_aside, text))
    text = _LINE_BREAKING_TAG.sub(lambda match: _hide(match[0][1:]) + " ", text)
    for pattern in _PATTERNS:
        text = pattern.sub(_hide_match, text)
    characters = list(text) if code else []
    for start, original in code:
        if not text.startswith(HIDDEN, start):
            characters[start : start + len(original)] = original
    return "".join(characters) or text


def visible(masked_text: str) -> str:
    """Return what a reader sees of a slice of `masked` text."""
    shown = masked_text.replace(HIDDEN, "")
    return _ENTITY.sub(lambda match: html.unescape(match[0]), shown) if "&" in shown else shown


def plain(text: str) -> str:
    """Return the words that a passage is ranked by, among them its front matter's values."""
    front = FRONT_MATTER.match(text, 0, LONGEST_FRONT_MATTER)
    values = _FIELD_NAME.sub("", front[2]) if front else ""
    return (values + visible(masked(text))).strip() or text


def _hide(markup: str) -> str:
    return _NOT_BREAK.sub(HIDDEN, markup)


def _around(match: re.Match[str], group: str) -> tuple[str, str]:
    text = match.string
    return (
        _hide(text[match.start() : match.start(group)]),
        _hide(text[match.end(group) : match.end()]),
    )


def _hide_match(match: re.Match[str]) -> str:
    if "kept" not in match.re.groupindex:
        return _hide(match[0])
    before, after = _around(match, "kept")
    return before + match["kept"] + after
