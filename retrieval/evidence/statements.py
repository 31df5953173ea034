"""The parts of a Markdown answer that assert something, each with its citation markers."""

import re
from bisect import bisect_right
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

import regex

from retrieval.sentences import Span, sentence_spans

_LINE = re.compile(r"[^\n]*\n?")
_FENCE = re.compile(r"[\s>]*+(?:[-*+] +|\d+[.)] +)?(`{3,}+(?![^\n]*`)|~{3,})")
_CODE_SPAN = re.compile(r"(?<![`\\])(`{1,8}+)(?!`).{1,1000}?(?<!`)\1(?!`)")
_MARKER = re.compile(r"\[([0-9]{1,9})\]")
_BLOCK = re.compile(r"\S[^\n]*(?:(?<![.!?|:\s])\r?\n *+(?=[a-z]{2})[^\n]+)*")
_PREFIX = re.compile(r"(?:> *)*+((?:[-*+•]|\d{1,3}[.)])\s+)?")
_HEADING = re.compile(r"#{1,6}\s|(\*\*|__)[^*_.。:：]+[:：]?\1\s*$")
_RULE_BELOW = re.compile(r"\n[ |:]*+(?:-+[ :]*+\|[-| :]*+|===+ *)\r?(?:\n|$)")
_BLANK_LINE = re.compile(r"\n[^\S\n]*\n")
_INNER_STOP = regex.compile(r"\p{Sentence_Terminal}.", regex.DOTALL)
_WORD = re.compile(r"[^\W_]")
_LEADS_ON = re.compile(r"[?？؟:：][*_\s]{0,40}$")
_PLEASANTRY = re.compile(
    r"\W*+(?:(?:sure|certainly|of course|ok(?:ay)?|hello|hi|yes|no|(?:great|good) question"
    r"|(?:that(?:'s| is) )?(?:not )?(?:true|right|correct|wrong))\W*$"
    r"|(?:i )?hope (?:this|that)|(?:please )?(?:let me know|feel free)|thanks?(?: you)?(?: for|\W)"
    r"|you(?:'re| are) welcome|(?:i'm |i am |i'd be )?(?:happy|glad|sorry)\b|i apologi[sz]e"
    r"|if you (?:have|need) (?:any )?(?:more|other|further)|here(?:'s| is| are) (?:what|a su|the)"
    r"|gerne?\b|ich hoffe|j'espère|n'hésitez|espero que|希望.{0,12}帮助|谢谢|您好|你好|好的\W*$)",
    re.IGNORECASE,
)
_SOURCES = r"(?:sources?|documents?|documentation|passages?|excerpts?|context|texts?)"
_SILENCE = re.compile(
    rf"\b{_SOURCES}\b[^.,;]{{0,40}}(?:\bnot|n't|\bnever) (?:\w+ly )?"
    r"(?:say|mention|state|specify|contain|cover|provide|include|address|give|explain|indicate)"
    rf"|\bnone of the (?:\w+ )?{_SOURCES}|\bno (?:\w+ )?(?:information|mention|details)\b"
    rf"|\bnot (?:\w+ ){{1,2}}in the (?:\w+ )?{_SOURCES}|\b{_SOURCES} (?:says? nothing|\w+ silent)"
    r"|\bI(?: do| could| can| did| was| am|'m)? ?(?:not|n't|'t|unable)\b"
    r"|\bkeine (?:Angaben|Informationen)|\bne (?:mentionnent|précisent) pas"
    r"|\bno (?:mencionan|especifican)|(?:没有|未)(?:提到|提及|说明|找到|相关)|无法(?:回答|找到)",
    re.IGNORECASE,
)


@dataclass
class Statement:
    start: int
    end: int
    text: str
    """Without markers."""
    paragraph: int
    asserts: bool
    markers: list[int] = field(default_factory=list)
    closing: list[int] = field(default_factory=list)
    """The next markers in its paragraph."""


def statements(answer: str, valid: Container[int], language: str) -> list[Statement]:
    prose = "".join(_outside_fences(answer))
    outside = _CODE_SPAN.sub(lambda code: "x" * len(code[0]), prose)
    markers = [marker for marker in _MARKER.finditer(outside) if int(marker[1]) in valid]
    characters = list(prose)
    for marker in markers:
        characters[slice(*marker.span())] = " " * len(marker[0])
    breaks = [blank.start() for blank in _BLANK_LINE.finditer(prose)]
    bare = "".join(characters)
    found = [
        Statement(start, end, bare[start:end], bisect_right(breaks, start), asserts)
        for (start, end), asserts in _parts(bare, language)
    ]
    if markers and not found:
        found = [Statement(*markers[0].span(), "", 0, False)]
    _attach(markers, found, prose)
    following = None
    for statement in reversed(found):
        if statement.markers:
            statement.markers = list(dict.fromkeys(statement.markers))
            following = statement
        elif following and following.paragraph == statement.paragraph:
            statement.closing = following.markers
    return [statement for statement in found if statement.asserts or statement.markers]


def _outside_fences(answer: str) -> Iterator[str]:
    opening = ""
    for line in _LINE.findall(answer):
        fence = _FENCE.match(line)
        if not opening and not fence:
            yield line
        elif opening and fence and fence[1].startswith(opening):
            opening = ""
            yield " " * fence.end() + line[fence.end() :]
        else:
            opening = opening or (fence[1] if fence else "")
            yield " " * (len(line) - 1) + "\n"


def _parts(bare: str, language: str) -> Iterator[tuple[Span, bool]]:
    for block in _BLOCK.finditer(bare):
        prefix = _PREFIX.match(block[0])
        start = block.start() + (prefix.end() if prefix else 0)
        text = bare[start : block.end()].rstrip()
        heading = _RULE_BELOW.match(bare, block.end()) or (
            _HEADING.match(text) and not (prefix and prefix[1])
        )
        whole = heading or text.startswith("|") or not _INNER_STOP.search(text, concurrent=False)
        for left, right in [(0, len(text))] if whole else sentence_spans(text, language):
            if _WORD.search(text, left, right):
                yield (start + left, start + right), not heading and _asserts(text[left:right])


def _asserts(sentence: str) -> bool:
    sentence = sentence.replace("’", "'")
    return not (
        _LEADS_ON.search(sentence) or _PLEASANTRY.match(sentence) or _SILENCE.search(sentence)
    )


def _attach(markers: list[re.Match[str]], found: list[Statement], prose: str) -> None:
    """Give each marker to the statement before it, unless it opens the line of the next."""
    starts = [statement.start for statement in found]
    newlines = [newline.start() for newline in re.finditer("\n", prose)]

    def line(position: int) -> int:
        return bisect_right(newlines, position)

    for marker in markers:
        index = bisect_right(starts, marker.start()) - 1
        if index < 0 or (
            index + 1 < len(found)
            and line(found[index].end - 1) < line(marker.start()) == line(starts[index + 1])
        ):
            index += 1
        owner = found[index]
        owner.start, owner.end = min(owner.start, marker.start()), max(owner.end, marker.end())
        owner.markers.append(int(marker[1]))
