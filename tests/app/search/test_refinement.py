"""What happens after fusion: duplicates, reranking, and the settings that steer them."""

from tests.support.api import Client, ok, refusal
from tests.support.server import Server

POLICY = (
    "Staff who travel for work must book through the agency, keep every receipt, and file their "
    "claim within 30 days of coming back. Claims without receipts are refused, and so are claims "
    "for alcohol, fines or the costs of anyone who is not an employee of the company or its guest."
)


def test_near_duplicates_give_way_to_other_passages(owner):
    copies = [POLICY, POLICY.upper(), POLICY.replace("company", "firm")]
    others = [POLICY.replace("30", "60"), "Travel by train where you can."]
    ids = owner.add_all([{"text": text} for text in copies + others])
    found = owner.found("travel claim receipts", limit=3)
    assert len(set(found) & set(ids[:3])) == 1
    assert set(ids[3:]) < set(found)
    assert ids[2] in owner.found("firm travel claim", limit=3)
    ok(owner.patch("retrieval/settings", {"remove_duplicates": False}))
    assert len(owner.found("travel claim receipts")) == 5


def test_a_contradiction_is_no_duplicate(owner):
    ids = owner.add_all([{"text": POLICY}, {"text": POLICY.replace("must book", "must not book")}])
    assert set(owner.found("travel")) == set(ids)


def test_a_flood_of_copies_does_not_make_the_page_short(remote):
    others = [f"The notice for floor {n} says a good deal more than the rest." for n in range(12)]
    remote.add_all([{"text": text} for text in ["Notice."] * 130 + others])
    for strategy in ("HYBRID", "KEYWORD", "SEMANTIC"):
        assert len(remote.found("notice", strategy=strategy)) == 10


def test_a_hidden_copy_does_not_displace_a_readable_one(owner):
    owner.add(POLICY, sensitivity="RESTRICTED")
    readable = owner.add(POLICY)
    assert owner.new_key("VIEWER").found("travel") == [readable]


def test_settings_are_versioned_and_act_on_the_next_search(owner):
    ids = owner.add_all(
        [{"text": "Automobiles need petrol."}, {"text": "Fuel your ambition, car."}]
    )
    path = "retrieval/settings"
    etag = owner.get(path).headers["ETag"]
    assert owner.new_key("MEMBER").patch(path, {"rerank": False}).status_code == 403
    for version, weight in ((1, 0), (2, 1)):
        assert ok(owner.patch(path, {"semantic_weight": weight}))["version"] == version
        asked = {"text": "fuel for a motor vehicle", "debug": True}
        found = ok(owner.post("retrieval/query", asked))
        assert found["results"][0]["document_id"] == ids[1 - weight]
        assert (found["trace"]["settings_version"], found["trace"]["semantic_weight"]) == (
            version,
            weight,
        )
    assert refusal(owner.patch(path, {"rerank": False}, etag)) == (412, "VERSION_MISMATCH")
    assert [item["semantic_weight"] for item in owner.items(f"{path}/versions")] == [1, 0]


def test_a_rerank_endpoint_reorders_only_what_it_may_see(tmp_path, provider):
    env = provider.env(CITEWELL_RERANK_BASE_URL=provider.url, CITEWELL_RERANK_MODEL="longest")
    with Server(tmp_path, env) as server:
        client = Client(server.url, server.token).new_workspace()
        short, secret, long = client.add_all(
            [
                {"text": "Pump."},
                {"text": "Pump heron.", "sensitivity": "CONFIDENTIAL"},
                {"text": "Pump and many more words."},
            ]
        )

        def search():
            asked = {"text": "pump", "strategy": "KEYWORD", "debug": True}
            found = ok(client.post("retrieval/query", asked))
            order = [passage["document_id"] for passage in found["results"]]
            again = ok(client.get(f"retrieval/traces/{found['trace_id']}/passages"))["items"]
            assert [passage["document_id"] for passage in again] == order
            return order, found["trace"]["reranker"], [w["code"] for w in found["warnings"]]

        assert search() == ([long, secret, short], "longest", [])
        assert "heron" not in provider.received
        assert (
            client.items("audit-events", action="PROVIDER_CALL")[0]["details"]["provider"]
            == "rerank"
        )
        provider.rerank_status = 500
        assert search() == ([short, secret, long], None, ["RERANK_UNAVAILABLE"])
        ok(client.patch("retrieval/settings", {"rerank": False}))
        assert search() == ([short, secret, long], None, [])
