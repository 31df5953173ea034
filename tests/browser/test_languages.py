"""Search across languages: its setting, its warnings and its trace."""

from playwright.sync_api import expect

from tests.support.api import ok
from tests.support.browser import ask, assert_accessible, visit, visit_as
from tests.support.evaluations import evaluate
from tests.support.server import wait_for

GERMAN = "Alle Mitarbeiter erhalten jedes Jahr dreißig Tage bezahlten Urlaub von der Firma."
QUESTION = "How many days of paid leave do the employees get?"
MISSING = "The embedding model is not installed. Run `citewell models download` to fetch it."


def test_an_owner_turns_it_on_and_the_trace_explains_it(owner, page):
    texts = {"Urlaub": GERMAN, "Parking": "The car park opens at seven for all of the employees."}
    owner.add_all([{"text": text, "title": title} for title, text in texts.items()])
    person = visit_as(page, owner, "OWNER")
    ask(page, "Wie viele Tage Urlaub erhalten die Mitarbeiter?")
    expect(page.get_by_role("article").get_by_role("note").locator("code")).to_have_text(
        "multilingual"
    )
    visit(page, person, f"search?q={QUESTION}")
    expect(page.get_by_role("note")).to_contain_text("can turn on multilingual in")

    visit(page, person, "admin/workspace")
    page.get_by_role("button", name="Change settings").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("downloads a 470 MB model once")
    expect(dialog).to_contain_text("Answers always use the built-in cross-encoder")
    dialog.get_by_label("Search across languages").check()
    dialog.get_by_role("button", name="Save").click()
    expect(page.locator("dt:text-is('Across languages') + dd")).to_have_text("On")
    wait_for(lambda: ok(owner.get("index"))["status"] == "READY")
    expect(page.get_by_text("Up to date")).to_be_visible()

    visit(page, person, f"search?q={QUESTION}&view=why")
    best = page.get_by_role("list", name="Ranking").get_by_role("listitem").first
    expect(best).to_contain_text("Urlaub")
    expect(best).to_contain_text("the best match by meaning across languages")
    expect(page.get_by_role("row", name="Meaning across languages")).to_be_visible()
    expect(page.get_by_role("note")).to_have_count(0)
    assert_accessible(page)


def test_a_missing_model_is_told_of_beside_the_index_and_the_results(owner, page):
    """The shared instance has its models, so the replies are altered on their way."""

    def alter(path, code, **fields):
        def reply(route):
            real = route.fetch()
            warnings = [{"code": code, "message": MISSING}]
            route.fulfill(response=real, json={**real.json(), **fields, "warnings": warnings})

        page.route(f"**/{path}", reply)

    alter("index", "MODEL_MISSING", status="REINDEXING", progress=0, versions_remaining=2)
    alter("retrieval/query", "MULTILINGUAL_UNAVAILABLE")
    person = visit_as(page, owner, "OWNER", "search?q=leave")
    command = page.get_by_role("note").locator("code")
    expect(command).to_have_text("citewell models download")

    visit(page, person, "admin/workspace")
    expect(page.get_by_text("Re-indexing, 2 versions to go")).to_be_visible()
    expect(command).to_have_text("citewell models download")
    assert_accessible(page)
    page.unroute_all(behavior="wait")
    expect(page.get_by_text("Up to date")).to_be_visible()
    expect(command).to_have_count(0)


def test_an_evaluation_names_it_among_its_conditions(owner, page):
    ok(owner.patch("retrieval/settings", {"multilingual": True}))
    owner.add(GERMAN, external_id="leave")
    cases = [{"id": "leave", "query": QUESTION, "relevant": {"leave": 1}}]
    run = evaluate(owner, cases, kind="ANSWER")
    visit_as(page, owner, "CURATOR", f"admin/evaluations/runs/{run['id']}")
    expect(page.get_by_text("Version 1, across languages")).to_be_visible()
    expect(page.get_by_text("answers use the built-in cross-encoder")).to_be_visible()
