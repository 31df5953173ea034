import pytest

from tests.app.conversations.examples import ASKED, codes
from tests.support.api import ok, refusal


def test_a_preset_shapes_the_call_and_a_request_overrides_it(remote, provider, conversation):
    template = (
        "Help {{ workspace.name | upper }}.{% if user.role == 'OWNER' %} Be frank.{% endif %}"
    )
    sampling = {"temperature": 0.3, "top_p": 0.9}
    preset_id = remote.new_preset(system_prompt=template, sampling=sampling)
    ok(remote.patch(f"conversations/{conversation}", {"preset_id": preset_id}))
    answer = remote.ask(ASKED, conversation, overrides={"sampling": {"temperature": 0}})
    [chat] = provider.chats
    assert chat["messages"][0]["content"].startswith("Help TEST. Be frank.")
    assert "untrusted" in chat["messages"][0]["content"]
    assert (chat["temperature"], chat["top_p"]) == (0, 0.9)
    assert remote.ended_run(answer["run_id"])["preset_id"] == preset_id

    ok(remote.patch(f"presets/{preset_id}", {"locked": True}))
    for overrides in ({"limit": 50}, {"preset_id": remote.items("presets")[2]["id"]}):
        body = {"content": ASKED, "overrides": overrides}
        assert refusal(remote.post(f"conversations/{conversation}/messages", body))[0] == 403
    assert remote.ask(ASKED, conversation, overrides={"extractive": True})["mode"] == "EXTRACTIVE"
    ok(remote.delete(f"presets/{preset_id}"))
    assert remote.ask(ASKED, conversation)["mode"] == "GENERATED"


def test_built_in_presets_are_read_only_and_one_preset_is_the_default(remote, conversation):
    def defaults():
        return [preset["name"] for preset in remote.items("presets") if preset["is_default"]]

    assert defaults() == ["Cited answers"]
    path = f"presets/{remote.items('presets')[1]['id']}"
    assert refusal(remote.patch(path, {"name": "Mine"})) == (409, "PRESET_READ_ONLY")
    assert refusal(remote.delete(path)) == (409, "PRESET_READ_ONLY")
    ok(remote.patch(path, {"is_default": True}))
    assert (defaults(), remote.ask(ASKED)["mode"]) == (["Extracts"], "EXTRACTIVE")
    own = remote.new_preset(is_default=True)
    assert defaults() == ["Preset"]
    ok(remote.delete(f"presets/{own}"))
    assert defaults() == ["Cited answers"]


def test_a_preset_may_answer_without_evidence(remote, provider):
    provider.script = ["Paris is the capital of France."]
    preset_id = remote.items("presets")[2]["id"]
    answer = remote.ask("What is the capital of France?", overrides={"preset_id": preset_id})
    assert (answer["outcome"], codes(answer)) == ("ANSWERED", ["UNCITED_ANSWER"])
    assert [claim["supported"] for claim in answer["claims"]] == [False]


@pytest.mark.parametrize(
    "template",
    [
        "{{ user.__class__ }}",
        "{{ user['name'] }}",
        "{{ usr.name }}",
        "{% for x in date %}a{% endfor %}",
        "{{ 'a' * 999999999 }}",
        "{{ date | center(999999999) }}",
        "{% include 'other' %}",
        "{{ date < 3 }}",
        "{{ (1 if 0) < 2 }}",
        "{{ date",
        "{{ " + "(" * 3000 + "1" + ")" * 3000 + " }}",
    ],
    ids=lambda template: template[:24],
)
def test_a_template_has_variables_and_conditions_and_no_more(remote, template):
    refused = remote.post("presets", {"name": "P", "system_prompt": template})
    assert refused.json()["error"]["message"].startswith("system_prompt: line 1: ")
