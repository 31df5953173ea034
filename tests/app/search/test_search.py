import math

import pytest

from tests.support.api import ok, refusal

HANDBOOK = {
    "leave": "Employees accrue twenty-five days of paid annual leave each year.",
    "cars": "Company automobiles must be refuelled before they are returned.",
    "vpn": "Connect to the VPN before opening the payroll system.",
    "zh": "本产品保修期为两年",
    "de": "Die Häuser der Mitarbeiter werden jedes Jahr von der Firma gestrichen.",
}


@pytest.fixture(scope="module")
def library(admin):
    client = admin.new_workspace()
    parts = [*range(1000, 1050), 9087]
    client.add_all(
        [{"text": text, "external_id": name} for name, text in HANDBOOK.items()]
        + [{"text": f"Part PPR-{n} is in stock.", "external_id": str(n)} for n in parts]
    )
    return client


@pytest.mark.parametrize(
    ("query", "strategy", "expected"),
    [
        ("how much holiday do staff get", "SEMANTIC", "leave"),
        ("put petrol in the car", "HYBRID", "cars"),
        ("connecting payroll unicorn", "KEYWORD", "vpn"),
        ("保修期", "KEYWORD", "zh"),
        ("Haus", "KEYWORD", "de"),
        ("PPR-9087", "HYBRID", "9087"),
        ("9087", "HYBRID", "9087"),
        ("payroll " + "and some other words " * 400, "HYBRID", "vpn"),
    ],
    ids=lambda value: value[:20],
)
def test_the_right_passage_comes_first(library, query, strategy, expected):
    results = library.search(query, strategy=strategy)
    assert results[0]["external_id"] == expected
    assert [r["score"] for r in results] == sorted((r["score"] for r in results), reverse=True)


@pytest.mark.parametrize("query", ["???", "'; DROP TABLE chunks; --", "a & !b | :* \\ %s", "\x00x"])
def test_any_text_is_only_text(library, query):
    assert len(library.search(query, limit=3)) == 3


def test_a_shorter_page_is_the_start_of_a_longer_one(library):
    assert library.found("part in stock", limit=100)[:5] == library.found("part in stock", limit=5)
    assert len(library.found("part in stock", limit=100)) == 56


def test_a_token_budget_cuts_the_list_and_says_so(library):
    found = ok(library.post("retrieval/query", {"text": "part in stock", "max_tokens": 25}))
    assert 0 < len(found["results"]) < 4
    assert [warning["code"] for warning in found["warnings"]] == ["TOKEN_BUDGET_REACHED"]


def test_rare_words_and_short_passages_count_for_more(owner):
    long = "apple " + " ".join(f"filler{n}" for n in range(40))
    ids = owner.add_all([{"text": text} for text in ("quince", "apple", long)])
    assert owner.found("apple quince", strategy="KEYWORD") == ids


def test_locators_count_code_points_and_name_their_headings(owner):
    sections = (f"## Part {n} 😀\n\n" + f"Clause {n} 𝒳 applies here. " * 60 for n in range(3))
    owner.upload("terms.md", ("# Terms\r\n\r\n" + "\n\n".join(sections)).encode())
    results = owner.search("clause 2", limit=100)
    assert len(results) > 3
    assert results[0]["locator"]["heading_path"] == ["Terms", "Part 2 😀"]
    for passage in results:
        owner.assert_exact(passage["text"], passage)


def test_each_filter_narrows(owner):
    project_id = owner.new_project()
    first = owner.add("Red fox.", project_id=project_id, source="wiki", metadata={"a": 1, "b": 2})
    between = ok(owner.post("projects", {"name": "Clock"}))["created_at"]
    second = owner.add("Red hen.", source="mail", metadata={"a": 2})
    for filters, expected in [
        ({"project_ids": [project_id]}, [first]),
        ({"document_ids": [second]}, [second]),
        ({"sources": ["mail", "chat"]}, [second]),
        ({"metadata": {"a": 1}}, [first]),
        ({"created_before": between}, [first]),
        ({"created_after": between}, [second]),
        ({"sources": ["mail"], "metadata": {"a": 1}}, []),
        ({"document_ids": []}, []),
    ]:
        assert owner.found("red", filters=filters) == expected, filters


def test_the_trace_shows_each_stage_and_holds_no_document_text(library):
    found = ok(library.post("retrieval/query", {"text": "payroll", "debug": True}))
    trace = ok(library.get(f"retrieval/traces/{found['trace_id']}"))
    assert trace == found["trace"]
    stages = {stage["name"]: stage["candidates"] for stage in trace["stages"]}
    assert list(stages) == ["embedding", "keyword", "semantic", "access", "fusion", "selection"]
    assert [c["chunk_id"] for c in stages["selection"]] == [r["chunk_id"] for r in found["results"]]
    assert "VPN" not in str([trace, library.items("audit-events", limit=200)])
    debug = library.new_key("MEMBER").post("retrieval/query", {"text": "a", "debug": True})
    assert refusal(debug) == (403, "FORBIDDEN")


def test_keyword_scores_are_bm25(owner):
    owner.add_all([{"text": text} for text in ("fox fox hen", "fox", "owl owl owl owl")])
    trace = ok(owner.post("retrieval/query", {"text": "fox", "debug": True}))["trace"]
    idf, mean_length = math.log(1 + 1.5 / 2.5), 8 / 3
    expected = [
        idf * count * 2.2 / (count + 1.2 * (0.25 + 0.75 * length / mean_length))
        for count, length in ((1, 1), (2, 3))
    ]
    scores = [candidate["score"] for candidate in trace["stages"][1]["candidates"]]
    assert scores == pytest.approx(expected, abs=1e-4)


def test_a_trace_gives_its_passages_while_they_may_be_read(owner):
    owner.add_all([{"text": f"Pump {n} is checked every {n + 2} weeks."} for n in range(3)])
    member = owner.new_key()
    found = ok(member.post("retrieval/query", {"text": "When is pump 1 checked?"}))
    path = f"retrieval/traces/{found['trace_id']}/passages"
    expected = [{**p, "score": pytest.approx(p["score"], abs=1e-4)} for p in found["results"]]
    assert len(expected) == 3
    assert ok(member.get(path))["items"] == expected
    ok(owner.patch(f"documents/{expected[0]['document_id']}", {"sensitivity": "RESTRICTED"}))
    assert ok(member.get(path))["items"] == expected[1:]
