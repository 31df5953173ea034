import pytest

from app import local_models
from app.settings import Settings
from tests.support.api import ok
from tests.support.server import wait_for

TEXTS = {
    "leave": "Employees receive 25 days of paid holiday each year. Requests go to the manager.",
    "laptop": "A stolen laptop must be reported to the help desk within one hour.",
    "canteen": "Die Kantine ist von Montag bis Freitag geöffnet. Das Mittagessen kostet vier Euro.",
}


def query(client, text, **more):
    found = ok(client.post("retrieval/query", {"text": text, **more}))
    return [one["external_id"] for one in found["results"]], [w["code"] for w in found["warnings"]]


def turn_on(client):
    assert ok(client.patch("retrieval/settings", {"multilingual": True}))["multilingual"]
    assert ok(client.get("index"))["status"] == "REINDEXING"
    wait_for(lambda: ok(client.get("index"))["status"] == "READY")


@pytest.fixture(autouse=True, scope="module")
def _model():
    """A first download may take longer than a test waits."""
    local_models.prepare(local_models.multilingual(Settings()))


def test_questions_and_pages_meet_across_languages_once_it_is_on(owner):
    owner.add_all([{"text": text, "external_id": name} for name, text in TEXTS.items()])
    german = "Wie viele Urlaubstage bekomme ich pro Jahr?"
    assert query(owner, german)[1] == ["MULTILINGUAL_OFF"]
    declined = owner.ask(german)
    assert declined["outcome"] == "NO_EVIDENCE"
    assert "`multilingual`" in declined["warnings"][0]["message"]

    turn_on(owner)
    for question, name, expected in (
        (german, "leave", "25 days"),
        ("我的笔记本电脑被偷了怎么办？", "laptop", "help desk"),
        ("How much does lunch cost?", "canteen", "vier Euro"),
        ("Was kostet das Mittagessen?", "canteen", "vier Euro"),
        ("How much holiday do I get?", "leave", "25 days"),
    ):
        names, warnings = query(owner, question)
        assert (names[0], warnings) == (name, [])
        assert expected in owner.ask(question)["content"]
    assert owner.ask("Wer hat die Mona Lisa gemalt?")["outcome"] == "NO_EVIDENCE"

    owner.add("Visitors park their cars behind the warehouse.", external_id="parking")
    assert query(owner, "¿Dónde aparcan los visitantes?")[0][0] == "parking"
    ok(owner.patch("retrieval/settings", {"multilingual": False}))
    assert query(owner, german)[1] == ["MULTILINGUAL_OFF"]


def test_it_finds_only_what_the_asker_may_read(owner):
    turn_on(owner)
    owner.add(TEXTS["leave"], external_id="leave", sensitivity="RESTRICTED")
    owner.add(TEXTS["laptop"], external_id="laptop")
    question = "Wie viele Urlaubstage bekomme ich pro Jahr?"
    assert query(owner, question)[0][0] == "leave"
    assert query(owner.new_key(), question)[0] == ["laptop"]


def test_an_english_search_of_english_pages_is_as_before(owner):
    turn_on(owner)
    owner.add(TEXTS["leave"])
    found = ok(owner.post("retrieval/query", {"text": "How much holiday?", "debug": True}))
    assert "multilingual" not in [stage["name"] for stage in found["trace"]["stages"]]


def test_a_hidden_document_in_another_language_gives_no_warning(owner):
    owner.add(TEXTS["canteen"], sensitivity="RESTRICTED")
    owner.add(TEXTS["leave"])
    assert query(owner, "When is lunch?")[1] == ["MULTILINGUAL_OFF"]
    assert query(owner.new_key(), "When is lunch?")[1] == []
