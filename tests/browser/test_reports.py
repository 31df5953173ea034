"""Evaluations, the audit log and usage."""

import json

from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.browser import MARKUP, assert_accessible, visit_as

CASES = [
    {"id": "flu", "query": "What if I have flu?", "relevant": {"sickness": 1}},
    {"id": "bike", "query": f"bicycle {MARKUP}", "relevant": ["cycling"]},
]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()


def rows(page, table):
    return page.get_by_role("table", name=table).locator("tbody tr")


def tile(page, label):
    return page.locator(f"dt:text-is('{label}') + dd")


def test_a_curator_runs_a_dataset_twice_and_compares_the_runs(owner, page):
    texts = {"sickness": "Tell a manager when ill.", "cycling": "We lend money for a bicycle."}
    owner.add_all([{"text": text, "external_id": name} for name, text in texts.items()])
    curator = visit_as(page, owner, "CURATOR", "admin/evaluations")
    press(page, "Start a run")
    page.get_by_label("Name").fill("Questions")
    lines = [json.dumps(case) for case in CASES]
    for wrong, problem in (
        (f"{lines[0]}\n\n{lines[1][:-1]}", "Line 3: this is not valid JSON"),
        (f'[\n{lines[0]},\n{{"query": "A", "answers": 3}}\n]', 'Line 3: "answers"'),
    ):
        page.get_by_label("Or paste them").fill(wrong)
        press(page, "Create")
        expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text(problem)
    content = "\r\n".join([*lines, ""]).encode("utf-8-sig")
    file = {"name": "cases.jsonl", "mimeType": "text/plain", "buffer": content}
    page.locator("input[type=file]").set_input_files(file)
    press(page, "Create")

    def run(name, strategy):
        choose(page, "Match by", strategy)
        page.get_by_label("Name").fill(name)
        press(page, "Start")
        expect(page.get_by_role("heading", name=name)).to_be_visible()
        expect(page.get_by_text("Succeeded")).to_be_visible()
        stored = curator.items("evaluation-runs")[0]
        expect(tile(page, "nDCG@10")).to_have_text(f"{stored['metrics']['ndcg_at_10']:.3f}")
        expect(rows(page, "Cases").get_by_role("button")).to_have_text([c["query"] for c in CASES])
        return stored["id"]

    baseline = run("Both sides", "Words and meaning")
    assert_accessible(page)
    page.get_by_role("link", name="All runs").click()
    press(page, "Start a run")
    later = run("Keywords", "Words only")
    press(page, "Compare")
    expect(page.get_by_role("combobox", name="Baseline")).not_to_be_empty()
    page.get_by_role("dialog").get_by_role("button", name="Compare").click()

    comparison = ok(curator.get(f"evaluation-runs/{later}/comparisons/{baseline}"))
    ndcg = comparison["metrics"]["ndcg_at_10"]
    figures = [f"{abs(ndcg[name]):.3f}" for name in ("baseline", "value", "difference")]
    cells = rows(page, "Differences").first.get_by_role("cell")
    expect(cells).to_contain_text(["nDCG@10", *figures, "Could be luck"])
    expect(rows(page, "What changed")).to_have_text(["Matched byWords and meaningWords only"])
    assert [case["case_id"] for case in comparison["worse"]] == ["flu"]
    expect(rows(page, "Cases that got worse")).to_contain_text([CASES[0]["query"]])
    assert_accessible(page)

    page.get_by_role("link", name="All runs").click()
    expect(page.get_by_role("img", name="Scores over time")).to_contain_text("Both sides")
    assert_accessible(page)


def test_an_auditor_filters_exports_and_verifies_the_log_and_sees_usage(remote, page):
    remote.add("Staff get 25 days of paid leave.")
    viewer = remote.new_key("VIEWER")
    viewer.ask("How many days of paid leave do staff get?")
    refused = viewer.get("audit-events").headers["X-Request-ID"]
    auditor = visit_as(page, remote, "AUDITOR", "admin/audit")
    choose(page, "Outcome", "Denied")
    expect(rows(page, "Events")).to_have_count(1)
    expect(rows(page, "Events")).to_contain_text("VIEWER")
    with page.expect_download() as export:
        page.get_by_role("link", name="Export these").click()
    assert json.loads(export.value.path().read_text())["request_id"] == refused
    press(page, "List audit events")
    expect(page.get_by_role("dialog")).to_contain_text("Role lacks action")
    press(page, "Same request")
    expect(page.get_by_label("Request id")).to_have_value(refused)

    events = len(auditor.items("audit-events"))
    press(page, "Verify the log")
    verdict = page.get_by_role("alert", name="The log is intact")
    expect(verdict).to_contain_text(f"Checked {events} events")
    assert_accessible(page)
    with page.expect_download() as checkpoint:
        press(page, "Save a checkpoint")
    page.get_by_label("Checkpoint file").set_input_files(checkpoint.value.path())
    expect(verdict).to_contain_text("still leads up to the checkpoint")

    page.get_by_role("link", name="Usage").click()
    total = ok(auditor.get("usage"))["total"]
    assert total["calls"] > 0
    figures = [str(total[name]) for name in ("calls", "input_tokens", "output_tokens")]
    expect(tile(page, "Tokens in")).to_have_text(figures[1])
    for table, name in (("By model", "scripted"), ("By person", "VIEWER")):
        expect(rows(page, table).get_by_role("cell")).to_contain_text([name, *figures])
    assert_accessible(page)
    choose(page, "Period", "Last month")
    expect(page.get_by_text("No chat model was called")).to_be_visible()
