import psycopg
import pytest

from tests.app.conversations.examples import ASKED, codes
from tests.support.api import Client, ok, refusal
from tests.support.provider import CUT


def ask(client, model, **more):
    return client.ask(ASKED, overrides={"model": model}, **more)


def put(client, model, what, body):
    return client.request("PUT", f"providers/{model['provider_id']}/{what}", body)


@pytest.mark.parametrize("kind", ["OPENAI", "ANTHROPIC", "OLLAMA"])
@pytest.mark.usefixtures("conversation")
def test_a_workspaces_provider_answers_and_its_use_is_recorded(remote, second_provider, kind):
    prices = {"input_price": 1000, "output_price": 2000}
    model = remote.new_provider(second_provider, kind, prices, api_key="sk-heron")
    second_provider.script = ["Three years [1]."]
    member = remote.new_key()
    answer = ask(member, model)
    assert (answer["content"], answer["model"]) == ("Three years [1].", "second")
    assert answer["usage"] == {"input_tokens": 11, "output_tokens": 7, "cost": 0.025}
    assert "sk-heron" in second_provider.chats[0]["authorization"]
    [call] = member.ended_run(answer["run_id"])["calls"]
    assert (call["purpose"], call["cost"], call["error_code"]) == ("ANSWER", 0.025, None)
    assert call["latency_ms"] >= call["first_token_ms"]

    remote.ask(ASKED)
    assert ok(member.get("usage"))["total"]["calls"] == 1
    report = ok(remote.get("usage"))
    assert [(row["calls"], row["cost"]) for row in report["by_day"]] == [(2, 0.025)]
    assert {row["principal_id"] for row in report["by_user"]} == {
        member.principal_id,
        remote.principal_id,
    }
    newest = ok(remote.get("/v1/instance/usage", limit=1))["items"][0]
    assert (newest["workspace_id"], newest["output_tokens"]) == (remote.workspace_id, 14)


@pytest.mark.usefixtures("conversation")
def test_keys_are_never_shown_logged_or_stored_in_the_clear(remote, remote_server, second_provider):
    model = remote.new_provider(second_provider, api_key="sk-shared-egret", own_keys="ALLOWED")
    member = remote.new_key()
    ok(put(member, model, "own-key", {"api_key": "sk-own-egret"}), 204)
    second_provider.script = 401
    told = [ask(member, model), ask(remote, model)]
    sent = [chat["authorization"] for chat in second_provider.chats]
    assert sent == ["Bearer sk-own-egret", "Bearer sk-shared-egret"]
    told += [remote.items(path) for path in ("providers", "models", "audit-events")]
    with psycopg.connect(remote_server.owner_database_url) as database:
        for table in ("chat_providers", "provider_keys", "idempotency_records", "runs"):
            told += database.execute(f"SELECT * FROM {table}").fetchall()
    assert "egret" not in f"{told} {remote_server.log}"


@pytest.mark.usefixtures("conversation")
def test_the_admin_decides_on_own_keys(remote, second_provider):
    model, member = remote.new_provider(second_provider), remote.new_key()
    path, key = f"providers/{model['provider_id']}", {"api_key": "mine"}
    assert refusal(put(member, model, "own-key", key)) == (403, "FORBIDDEN")
    ok(remote.patch(path, {"own_keys": "REQUIRED"}))
    messages = f"conversations/{member.new_conversation()}/messages"
    body = {"content": ASKED, "overrides": {"model": model}}
    assert member.post(messages, body).json()["error"]["details"]["reason"] == "OWN_KEY_REQUIRED"
    ok(put(member, model, "own-key", key))
    assert ask(member, model)["outcome"] == "ANSWERED"
    ok(member.delete(f"{path}/own-key"))
    assert refusal(member.post(messages, body)) == (403, "FORBIDDEN")


@pytest.mark.usefixtures("conversation")
def test_rules_limit_models_to_roles(remote, provider, second_provider):
    models = [{"name": "small"}, {"name": "large"}]
    small = {**remote.new_provider(second_provider, models=models), "name": "small"}
    large, member = {**small, "name": "large"}, remote.new_key()
    rules = {"rules": [{"model": "large", "roles": ["OWNER"]}]}
    ok(put(remote, small, "access", rules))
    assert [model["name"] for model in member.items("models")] == ["scripted", "small"]
    path = f"conversations/{member.new_conversation()}/messages"
    denied = member.post(path, {"content": ASKED, "overrides": {"model": large}})
    assert denied.json()["error"]["details"]["reason"] == "MODEL_NOT_ALLOWED"
    answer = member.ask(ASKED, overrides={"preset_id": remote.new_preset(model=large)})
    assert (answer["mode"], codes(answer)) == ("EXTRACTIVE", ["MODEL_NOT_AVAILABLE"])

    ok(put(remote, remote.items("models")[0], "access", {"rules": [{"roles": ["OWNER"]}]}))
    assert member.ask(ASKED)["model"] == "small"
    assert provider.chats == []
    renamed = {"models": [{"name": "small"}, {"name": "large-2"}]}
    ok(remote.patch(f"providers/{small['provider_id']}", renamed))
    assert "large-2" not in str(member.items("models"))
    misspelt = put(remote, small, "access", {"rules": [{"model": "larg"}]})
    assert refusal(misspelt) == (422, "VALIDATION_FAILED")


def test_an_address_must_pass_the_guard_and_a_ceiling_the_clearance(remote, provider):
    body = {"name": "P", "kind": "VLLM", "models": [{"name": "m"}]}
    for address in (provider.url, None, "file:///tmp/x"):
        refused = remote.post("providers", {**body, "base_url": address})
        assert refused.json()["error"]["details"]["fields"][0]["field"] == "base_url"
    high = {**body, "base_url": provider.url, "max_sensitivity": "RESTRICTED"}
    refused = remote.new_key("ADMIN").post("providers", high)
    assert refused.json()["error"]["details"]["reason"] == "ABOVE_CLEARANCE"


@pytest.mark.usefixtures("conversation")
def test_the_guard_is_applied_again_at_each_call(remote, remote_server, provider, second_provider):
    model = remote.new_provider(second_provider)
    with psycopg.connect(remote_server.owner_database_url) as database:
        moved = [provider.url, model["provider_id"]]
        database.execute("UPDATE chat_providers SET base_url = %s WHERE id = %s", moved)
    assert ask(remote, model)["error"]["code"] == "EGRESS_REFUSED"
    check = ok(remote.post(f"providers/{model['provider_id']}/checks"))
    assert (check["error"]["code"], provider.headers) == ("EGRESS_REFUSED", [])


@pytest.mark.usefixtures("conversation")
def test_health_follows_calls_and_checks(remote, second_provider):
    model = remote.new_provider(second_provider)

    def health():
        return remote.items("models")[-1]["health"]["status"]

    assert health() == "UNKNOWN"
    second_provider.script = 401
    ask(remote, model)
    assert health() == "FAILING"
    check = ok(remote.post(f"providers/{model['provider_id']}/checks"))
    assert (check["models"], health()) == (second_provider.models, "OK")


@pytest.mark.usefixtures("conversation")
def test_an_instance_provider_serves_every_workspace_and_only_its_operator_changes_it(
    remote, remote_server, provider
):
    operator = Client(remote_server.url, remote_server.token)
    model = operator.new_provider(provider, path="/v1/instance/providers", api_key="sk-operator")
    try:
        admin, path = remote.new_key("ADMIN"), f"providers/{model['provider_id']}"
        assert ask(admin, model)["model"] == "second"
        assert provider.chats[0]["authorization"] == "Bearer sk-operator"
        assert ok(admin.get(path))["base_url"] is None
        assert refusal(admin.patch(path, {"name": "Mine"})) == (403, "FORBIDDEN")
        assert refusal(admin.delete(path)) == (403, "FORBIDDEN")
    finally:
        ok(operator.delete(f"/v1/instance/providers/{model['provider_id']}"))
    assert len(remote.items("models")) == 1


@pytest.mark.parametrize(
    ("script", "falls_back"), [(429, True), (401, True), ([CUT], True), (["Three", CUT], False)]
)
@pytest.mark.usefixtures("conversation")
def test_a_fallback_takes_over_until_text_has_been_shown(
    remote, provider, second_provider, script, falls_back
):
    preset_id = remote.new_preset(fallbacks=[remote.new_provider(second_provider)])
    provider.script, second_provider.script = script, ["Three years [1]."]
    last = remote.ask(ASKED, overrides={"preset_id": preset_id})
    assert bool(second_provider.chats) == falls_back
    if falls_back:
        assert (last["model"], codes(last)) == ("second", ["MODEL_FALLBACK"])
    else:
        assert remote.ended_run(last["run_id"])["answer"]["content"] == "Three"
    assert "provider-internal-detail" not in str(last)
