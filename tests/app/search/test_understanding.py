"""Questions as people type them, in search and in answers."""

import pytest

from tests.support.api import ok
from tests.support.server import wait_for

GUIDE = """\
# Site guide

## Vehicles

Forklift drivers need a licence from the warehouse supervisor.

## Chemicals

A safety data sheet hangs beside each chemical cabinet.

## Rest

Time off in lieu (TOIL) is agreed with your foreman.

## Expiry

Time off in lieu lapses after ninety days.

## Help

The Driver Wellbeing Helpline answers on 555-0100.

## Visits

Accommodation for visitors is booked by reception.

## Doors

The RFID badge opens the loading bay.
"""


@pytest.fixture(scope="module")
def reader(admin):
    client = admin.new_workspace()
    client.upload("guide.md", GUIDE.encode())
    return client


def query(client, text, **more):
    return ok(client.post("retrieval/query", {"text": text, **more}))


def add_files(client, files):
    for path, text in files.items():
        client.upload(path.rpartition("/")[2], text.encode(), path=path)


@pytest.mark.parametrize(
    ("typed", "searched_for", "expected"),
    [
        ("who gives a forklfit licnce", "who gives a forklift licence", "warehouse supervisor"),
        ("Who books acomodation?", "Who books accommodation?", "reception"),
        ("Where is the chemical SDS?", "Where is the chemical SDS (safety data sheet)?", "cabinet"),
        ("fork lift licence", "fork lift (forklift) licence", "warehouse supervisor"),
        ("datasheet", "data sheet", "cabinet"),
        ("dwh number", "dwh (Driver Wellbeing Helpline) number", "555-0100"),
        ("When does TOIL lapse?", "When does TOIL (Time off in lieu) lapse?", "ninety days"),
    ],
)
def test_misspellings_and_acronyms_are_understood(reader, typed, searched_for, expected):
    found = query(
        reader,
        typed,
    )
    assert found["searched_for"] == searched_for
    assert expected in found["results"][0]["text"]
    assert expected in reader.ask(typed)["content"]


def test_an_answer_says_which_word_it_read_as_another(reader):
    assert "I read “acomodation” as “accommodation”." in reader.ask("acomodation")["content"]


@pytest.mark.parametrize(
    "typed", ["rust on the doors", 'a "forklfit"', "Is Formen in?", "i dont know", "forklfit-9000"]
)
def test_real_words_names_codes_and_quotations_are_left_as_typed(reader, typed):
    assert "searched_for" not in query(reader, typed)


def test_a_hidden_document_neither_lends_a_word_nor_holds_back_a_correction(owner):
    owner.add("The turbine is inspected in May.")
    secret = "Project Turbyne buys Zanzibarite, says the Quiet Takeover Committee."
    owner.add(secret, sensitivity="RESTRICTED")
    member = owner.new_key()
    assert query(owner, "zanzibarit3 zanzibrite")["searched_for"].endswith("zanzibarite")
    assert "Quiet" in query(owner, "QTC")["searched_for"]
    assert "searched_for" not in query(owner, "turbyne")
    for typed in ("zanzibrite", "QTC", '"Quiet Takeover"'):
        assert "searched_for" not in query(member, typed)
        assert "Quiet" not in str(query(member, typed)["results"])
    assert query(member, "turbyne")["searched_for"] == "turbine"


def test_a_provider_is_not_sent_a_correction_from_above_its_ceiling(remote, provider):
    document_id = remote.add("The codename is zanzibarite.", sensitivity="CONFIDENTIAL")
    found = query(remote, "zanzibrite")
    assert found["results"][0]["document_id"] == document_id
    assert "zanzibarite" not in provider.received
    assert "zanzibarite" not in str(ok(remote.get(f"retrieval/traces/{found['trace_id']}")))


def test_a_quoted_phrase_comes_first_and_alone_answers(owner):
    exact, *_ = owner.add_all(
        [
            {"text": "After other matters, the minutes note that the Red-Flag day is in June."},
            *({"text": f"Flag day {n}: a red flag is raised, a flag is red."} for n in range(12)),
        ]
    )
    assert owner.found("red flag day")[0] != exact
    for typed in ('"red flag day"', "when is “red flag day”?"):
        assert owner.found(typed, limit=1) == [exact]
        assert {c["source"]["document_id"] for c in owner.ask(typed)["citations"]} == {exact}
    assert owner.found('"flag red day"')
    assert exact not in owner.found('"red flag day"', filters={"sources": ["other"]})


def test_a_subject_may_be_only_in_the_name_or_folder(owner):
    sheet = "# Details\n\nRent: {} euros a month.\n\nKeys are with the agent."
    add_files(
        owner,
        {
            "flats/Alder Wharf.md": sheet.format(910),
            "flats/birch-court.md": sheet.format(1240),
            "Cedar Mews/lease.md": sheet.format(785),
        },
    )
    rents = {"Alder Wharf": "910", "Birch Court": "1240", "Cedar Mews": "785"}
    for name, rent in rents.items():
        question = f"how much is the rent at {name.lower()}"
        assert rent in owner.search(question)[0]["text"]
        content = owner.ask(question)["content"]
        assert [one for one in rents.values() if one in content] == [rent]


def test_a_moved_document_is_found_by_its_new_name_and_never_missed(owner):
    document_id = owner.add("Rent is due monthly.", path="a/alder.md")
    for number in range(12):
        ok(owner.patch(f"documents/{document_id}", {"path": f"a/birch{'x' * number}.md"}))
        for _ in range(4):
            assert owner.found("rent") == [document_id]
    ok(owner.patch(f"documents/{document_id}", {"path": "cedar/lease.md"}))
    wait_for(lambda: owner.found("cedar", strategy="KEYWORD"))
    assert not owner.found("alder", strategy="KEYWORD")


RATE = "Drivers are paid {} cents for each kilometre in their own car."
EDITIONS = {
    "by name": {f"mileage-{y}.md": RATE.format(c) for y, c in ((2022, 31), (2024, 35), (2099, 90))},
    "by folder": {f"{y}/mileage.md": RATE.format(c) for y, c in ((2024, 35), (2022, 31))},
    "by text": {
        f"{folder}/mileage.md": f"Effective 1 March {year}.\n\n# Rate\n\n{RATE.format(cents)}"
        for folder, year, cents in (("travel", 2022, 31), ("travel/new", 2024, 35))
    },
}


@pytest.mark.parametrize("files", EDITIONS.values(), ids=EDITIONS)
def test_the_edition_in_force_at_the_time_asked_about_answers(owner, files):
    add_files(owner, files)
    for when, cents in (("currently", 35), ("", 35), ("in 2022", 31), ("in 2023", 31)):
        question = f"How much are drivers paid per kilometre {when}?"
        assert f"{cents} cents" in owner.search(question, limit=1)[0]["text"]
        content = owner.ask(question)["content"]
        assert [one for one in (31, 35, 90) if f"{one} cents" in content] == [cents]
    compared = owner.ask("What were drivers paid per kilometre in 2022 and 2024?")["content"]
    assert "31 cents" in compared
    assert "35 cents" in compared


def test_reports_of_one_form_are_not_editions_of_each_other(owner):
    report = "The night shift ran as planned and the stock was counted. {} was serviced."
    add_files(
        owner,
        {
            "shift-2024-03-01.md": report.format("The boiler"),
            "shift-2024-03-02.md": report.format("The crane"),
        },
    )
    assert "boiler" in owner.search("When was the boiler serviced?")[0]["text"]


@pytest.mark.parametrize(
    ("names", "question"),
    [
        (["INV-1998.txt", "INV-2011.txt"], "What is the total that Acme owes?"),
        (["minutes/2024-01-10.txt", "minutes/2024-02-10.txt"], "What did Acme owe in 2024?"),
        (["minutes/2024-01-10.txt", "minutes/2024-02-10.txt"], "What does Acme owe?"),
    ],
)
def test_no_part_of_a_series_is_set_aside(owner, names, question):
    add_files(
        owner, {name: f"Acme owes a total of {at}75 euros." for at, name in enumerate(names, 1)}
    )
    assert len(owner.ask(question)["citations"]) == 2


@pytest.mark.parametrize("typed", ["leave THİS YEAR", "thıs year", "ſep 2023", '"" "“ ”" "'])
def test_odd_letters_and_marks_are_no_fault(reader, typed):
    assert reader.search(typed)


def test_no_version_is_found_by_a_former_name(owner):
    for text in ("First draft.", "Second draft."):
        document_id = owner.add(text, path="layoffs/plan.txt")
    ok(owner.patch(f"documents/{document_id}", {"path": "misc/plan.txt"}))
    wait_for(lambda: len(owner.found("misc", mode="HISTORY", strategy="KEYWORD")) == 2)
    assert not owner.found("layoffs", mode="HISTORY", strategy="KEYWORD")


def test_a_search_is_reranked_only_when_it_asks(reader):
    for rerank in (None, False, True):
        trace = query(reader, "who lets me drive a forklift", rerank=rerank, debug=True)["trace"]
        assert (trace["reranker"] == "ms-marco-MiniLM-L6-v2-int8") is bool(rerank)
    found = query(reader, "who lets me drive a forklift", rerank=True, limit=3)
    again = ok(reader.get(f"retrieval/traces/{found['trace_id']}/passages"))["items"]
    assert [one["text"] for one in again[:3]] == [one["text"] for one in found["results"]]
    assert "Forklift" in again[0]["text"]
