import random
import re
import time

import numpy as np
import pytest

from retrieval.evidence.claims import check_claims
from retrieval.evidence.figures import in_digits
from retrieval.evidence.types import Candidate

WARRANTY = "The warranty lasts three years."
RETURNS = "Returns are accepted within 30 days."
WATER = "Water damage is not covered."
REPAIR = "A repair in Berlin costs 1,200 euros under plan PPR-9087."
LEAVE = "员工每年有十五天带薪年假。"
EVIDENCE = {
    1: Candidate(f"{WARRANTY} {RETURNS} {WATER}", "Acme Kettle > Terms", "en", None),
    2: Candidate(f"The shop opened on 2021-03-04. {REPAIR}", "", "en", None),
    3: Candidate(f"{LEAVE}年假不可以转让。办公室位于上海。", "", "zh", None),
    4: Candidate("| Plan | Seats |\n|---|---|\n| Team | 25 |\n| Solo | 2 |", "", "en", None),
}


def quotes(answer, embed=None):
    return [
        [EVIDENCE[s.marker].text[s.start : s.end] for s in claim.support]
        for claim in check_claims(answer, EVIDENCE, embed)
    ]


def parts(answer):
    return [(answer[c.start : c.end], c.markers) for c in check_claims(answer, EVIDENCE, None)]


@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("The Acme Kettle warranty lasts 3 years [1].", [WARRANTY]),
        ("Three years [1].", [WARRANTY]),
        ("- **Warranty Period:** it lasts three years [1]", [WARRANTY]),
        ("The warranty lasts three years [2].", [WARRANTY]),
        ("The warranty lasts three years.", [WARRANTY]),
        ("No, water damage isn't covered.[1]", [WATER]),
        ("Repairs cost 1200 euros [2].", [REPAIR]),
        ("The shop opened on March 4th, 2021 [2].", ["The shop opened on 2021-03-04."]),
        ("The warranty lasts 3 years [1] and repairs cost €1200 [2].", [WARRANTY, REPAIR]),
        ("The Team plan has 25 seats [4].", ["| Team | 25 |"]),
        ("员工每年有15天年假[3]。", [LEAVE]),
        ("Die Garantie gilt für drei Jahre und ist kostenlos [1].", [WARRANTY]),
        ("保修期为3年[1]。", [WARRANTY]),
    ],
)
def test_a_citation_is_narrowed(answer, expected):
    assert quotes(answer) == [expected]


@pytest.mark.parametrize(
    "answer",
    [
        "The warranty lasts five years [1].",
        "The warranty lasts three months [1].",
        "The warranty lasts three days [1].",
        "The warranty lasts 30 days [1].",
        "Water damage is covered [1].",
        "Returns are not accepted within 30 days [1].",
        "A repair in Munich costs 1,200 euros [2].",
        "A repair costs 1,200 euros under plan PPR-9088 [2].",
        "The shop opened on April 4, 2021 [2].",
        "The shop opened on May 4, 2021 [2].",
        "The Solo plan has 25 seats [4].",
        "Shipping is free.",
        "Munich costs 1,200 euros [2].",
        "员工每年有二十天带薪年假[3]。",
        "年假可以转让[3]。",
        "保修期为5年[1]。",
    ],
)
def test_a_false_claim_is_flagged(answer):
    assert quotes(answer) == [[]]


def test_a_bare_yes_takes_its_quote_from_the_next_claim():
    assert quotes("Yes [1]. Returns are accepted [1].") == [[RETURNS], [RETURNS]]
    assert quotes("Yes [1]")[0]


def test_only_assertions_are_claims():
    answer = (
        "# Terms\nSure! Here is what I found:\n\n- It lasts. [1][2] It uses `a[3]` inside.\n"
        "```\nb[4]\n```\n| Plan | Seats |\n|---|---|\n| Team. Big. | 25 [4] |\n\n"
        "The sources do not mention shipping. Anything else? I hope this helps!\n## Leave [3]"
    )
    assert parts(answer) == [
        ("It lasts. [1][2]", [1, 2]),
        ("It uses `a[3]` inside.", []),
        ("| Team. Big. | 25 [4] |", [4]),
        ("## Leave [3]", [3]),
    ]


def test_an_unmarked_sentence_prefers_the_markers_that_close_its_paragraph():
    evidence = {1: EVIDENCE[1], 2: EVIDENCE[1]}
    claims = check_claims(f"{WARRANTY} {WATER} [2]", evidence, None)
    assert [(c.markers, c.support[0].marker) for c in claims] == [([], 2), ([2], 2)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("twenty-one or one of them", "21 or one of them"),
        ("1.200,50 and 1,200.5", "1200.5 and 1200.5"),
        ("2.5 million", "2500000"),
        ("version 1.2.3", "version 1.2.3"),
        ("zwölf, пять, 1 200", "12, 5, 1200"),
        ("三百二十天", "320天"),
    ],
)
def test_a_number_has_one_spelling(text, expected):
    assert in_digits(text, "de") == expected


def test_meaning_decides_only_doubtful_claims_and_only_so_many():
    seen = []

    def embed(texts):
        seen.extend(texts)
        return np.ones((len(texts), 1), dtype=np.float32)

    assert quotes(f"{WARRANTY} [1]", embed) == [[WARRANTY]]
    assert not seen
    doubtful = [f"Water spills void the{'e' * n}se promises of damage [1]." for n in range(60)]
    assert quotes(" ".join(doubtful), embed)[0]
    assert len(seen) <= 40


def test_offsets_are_in_range_and_ordered_on_odd_text():
    pieces = [
        *"\n\n\n  .?:|#*-。😀\ud800\x00\r\u2028İſ三٣²[]",
        "[1]",
        "[2]",
        "[1][2]",
        "1. ",
        "not ",
    ]
    pieces += ["Warranty ", "three ", "1,200", "年假", "\n|-|\n", "> ", "9" * 30, WATER, "Yes"]
    for seed in range(400):
        rng = random.Random(seed)
        choices = pieces + ["`", "\n```\n"] * (seed % 2)
        answer, *texts = ("".join(rng.choices(choices, k=rng.randrange(40))) for _ in range(3))
        evidence = {n: Candidate(text, "", "en", None) for n, text in enumerate(texts, 1)}
        claims = check_claims(answer, evidence, None)
        end = 0
        for claim in claims:
            assert end <= claim.start < claim.end <= len(answer)
            end = claim.end
            assert all(0 <= s.start < s.end <= len(texts[s.marker - 1]) for s in claim.support)
        for marker in re.finditer(r"\[[12]\]", "" if "`" in answer else answer):
            assert any(c.start <= marker.start() and marker.end() <= c.end for c in claims)


@pytest.mark.parametrize(
    "unit", [f"{WARRANTY} Cats swim [7]. ", "[1]", "a\n", "` ", " ", "1,", "年"]
)
def test_a_huge_answer_is_quick(unit):
    passage = Candidate(f"{RETURNS} {WARRANTY} {REPAIR} " * 8, "", "en", None)
    started = time.process_time()
    check_claims(unit * (200_000 // len(unit)), dict.fromkeys(range(1, 101), passage), None)
    assert time.process_time() - started < 15
