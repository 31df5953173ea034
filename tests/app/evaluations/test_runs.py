import threading
from statistics import fmean

import psycopg
import pytest
import pytrec_eval

from tests.support.api import ok, refusal
from tests.support.evaluations import ended, evaluate, results, start
from tests.support.server import wait_for

TEXTS = {
    "leave": "Staff get 25 days of paid leave a year.",
    "parking": "Parking is free for staff in the north garage.",
    "pay": "Salaries are paid on the last Friday of the month.",
}
LEAVE = {
    "id": "leave",
    "query": "How many days of paid leave do staff get?",
    "relevant": {"leave": 1},
    "answers": ["25 days"],
}
MANY = [{**LEAVE, "id": str(number)} for number in range(4)]


def fill(client):
    documents = [{"external_id": name, "text": text} for name, text in TEXTS.items()]
    return dict(zip(TEXTS, client.add_all(documents), strict=True))


def codes(resource):
    return [warning["code"] for warning in resource["warnings"]]


def test_metrics_are_trec_evals_for_what_a_search_returns(owner):
    fill(owner)
    cases = [
        {"id": "graded", "query": "staff leave", "relevant": {"leave": 1, "pay": 3, "parking": 0}},
        {"id": "absent", "query": "parking", "relevant": {"parking": 1, "nowhere": 2}},
        {"id": "none relevant", "query": "salaries", "relevant": {"pay": 0}},
        {"id": "unjudged", "query": "garage", "relevant": {}},
    ]
    run = evaluate(owner, cases, k=2)
    found = {
        c["id"]: {p["external_id"]: p["score"] for p in owner.search(c["query"])} for c in cases
    }
    names = {"ndcg_at_10": "ndcg_cut_10", "recall_at_10": "recall_10", "mrr": "recip_rank"}
    names |= {"precision_at_10": "P_10", "ndcg_at_2": "ndcg_cut_2"}
    judged = {case["id"]: case["relevant"] for case in cases[:3]}
    expected = pytrec_eval.RelevanceEvaluator(judged, set(names.values())).evaluate(found)
    for ours, theirs in names.items():
        assert run["metrics"][ours] == pytest.approx(fmean(e[theirs] for e in expected.values()))
    assert (run["status"], run["progress"], run["case_counts"]["mrr"]) == ("SUCCEEDED", 1, 3)
    assert 0 < run["metrics"]["latency_p50_ms"] <= run["metrics"]["latency_p95_ms"]
    assert codes(run) == ["RELEVANT_NOT_IN_CORPUS"]
    assert (run["corpus"]["documents"], run["configuration"]["chat_model"]) == (3, None)
    each = results(owner, run, limit=3)
    assert [result["case_id"] for result in each] == [case["id"] for case in cases]
    assert ok(owner.get(f"retrieval/traces/{each[1]['trace_id']}"))["text"] == "parking"


def test_a_document_of_many_passages_does_not_crowd_out_the_rest(remote):
    def section(number):
        return f"Walrus walrus walrus {' '.join(f'w{number}x{at}' for at in range(110))}."

    remote.add("\n\n".join(map(section, range(70))), external_id="long")
    remote.add("A walrus " + " ".join(f"other{at}" for at in range(150)), external_id="short")
    assert len(set(remote.found("walrus", strategy="KEYWORD", limit=30))) == 1
    case = {"id": "1", "query": "walrus", "relevant": {"short": 1}}
    assert evaluate(remote, [case], strategy="KEYWORD")["metrics"]["mrr"] == 0.5


def test_answers_are_those_of_a_conversation(owner):
    fill(owner)
    unindexed = {"id": "x", "query": "Who won the 1998 World Cup?", "answers": ["France"]}
    run = evaluate(owner, [LEAVE, {**unindexed, "relevant": {"football": 1}}], kind="ANSWER")
    perfect = ("answer_present", "citation_validity", "abstention_unanswerable")
    assert [(run["metrics"][name], run["case_counts"][name]) for name in perfect] == [(1, 1)] * 3
    assert run["metrics"]["abstention_answerable"] == 0
    assert "groundedness_model_judged" not in run["metrics"]
    assert owner.items("conversations") == []
    assert results(owner, run)[0]["answer"]["content"] == owner.ask(LEAVE["query"])["content"]


def test_a_forbidden_document_fails_the_run_unless_it_is_hidden_from_its_creator(owner):
    fill(owner)
    owner.add("Directors get 40 days of paid leave.", external_id="board", sensitivity="RESTRICTED")
    cases = [{**LEAVE, "forbidden": ["board"]}]
    run = evaluate(owner.new_key("CURATOR"), cases)
    assert (run["status"], codes(run)) == ("SUCCEEDED", ["FORBIDDEN_NOT_IN_CORPUS"])
    run = evaluate(owner, cases)
    assert (run["status"], run["error"]["code"]) == ("FAILED", "FORBIDDEN_DOCUMENT")
    assert run["metrics"]["recall_at_10"] == 1
    [result] = results(owner, run)
    assert [hit["external_id"] for hit in result["documents"] if hit["forbidden"]] == ["board"]


def test_results_follow_the_readers_rights_and_the_sources_deletion(owner, stored_anywhere):
    document_id = owner.add(f"{TEXTS['leave'][:-1]}, says Quixbert.", external_id="leave")
    run = evaluate(owner, [LEAVE], kind="ANSWER")
    curator, auditor = owner.new_key("CURATOR"), owner.new_key("AUDITOR", "RESTRICTED")
    [result] = results(curator, run)
    assert "Quixbert" in result["answer"]["content"]
    assert curator.get(f"retrieval/traces/{result['trace_id']}").status_code == 404
    ok(owner.patch(f"documents/{document_id}", {"sensitivity": "RESTRICTED"}))
    hidden = {**result, "query": None, "documents": [], "answer": None, "redacted": True}
    assert results(curator, run) == results(auditor, run) == [hidden]
    ok(owner.delete(f"documents/{document_id}"))
    assert results(owner, run) == [{**hidden, "query": LEAVE["query"]}]
    wait_for(lambda: not stored_anywhere("Quixbert"), "the answer to be erased")


def test_a_dataset_is_run_twice_and_compared(owner):
    fill(owner)
    cases = [LEAVE, {"id": "car", "query": "automobile", "relevant": {"parking": 1}}]
    dataset_id = ok(owner.post("evaluation-datasets", {"name": "Staff", "cases": cases}), 201)["id"]
    assert ok(owner.get(f"evaluation-datasets/{dataset_id}"))["cases"] == cases
    before = evaluate(owner, dataset_id=dataset_id)
    after = evaluate(owner, dataset_id=dataset_id, strategy="KEYWORD")
    ok(owner.delete(f"evaluation-datasets/{dataset_id}"))
    compared = ok(owner.get(f"evaluation-runs/{after['id']}/comparisons/{before['id']}"))
    recall = {"baseline": 1, "value": 0.5, "difference": -0.5, "p_value": 1, "case_count": 2}
    assert compared["metrics"]["recall_at_10"] == recall
    assert [case["case_id"] for case in compared["worse"]] == ["car"]
    assert compared["changed"] == ["strategy"]
    other = evaluate(owner, [{**LEAVE, "query": "Another question"}])
    response = owner.get(f"evaluation-runs/{other['id']}/comparisons/{before['id']}")
    assert refusal(response) == (409, "NO_COMMON_CASES")


@pytest.mark.parametrize("cases", [None, [], [LEAVE, LEAVE], [{**LEAVE, "relevant": {"a": "x"}}]])
def test_bad_cases_are_refused(owner, cases):
    response = owner.post("evaluation-runs", {"kind": "RETRIEVAL", "cases": cases})
    assert refusal(response) == (422, "VALIDATION_FAILED")


@pytest.mark.parametrize(("reply", "score"), [("GROUNDED", 1), ("UNGROUNDED", 0), ("Hm", None)])
def test_the_judge_sees_nothing_above_the_ceiling(remote, provider, reply, score):
    fill(remote)
    remote.add("Zorbal staff get 40 days of paid leave.", sensitivity="RESTRICTED")
    provider.script = [f"{reply} [1]"]
    run = evaluate(remote, [LEAVE], kind="ANSWER")
    assert run["metrics"].get("groundedness_model_judged") == score
    assert ("NOT_JUDGED" in codes(run)) == (score is None)
    assert (len(provider.chats), run["configuration"]["chat_model"]) == (2, "scripted")
    assert "Zorbal" not in provider.received


@pytest.fixture
def paused(remote, provider):
    """A curator's run, held in its third case, and the event that lets it go on."""
    fill(remote)
    curator, held, go_on = remote.new_key("CURATOR"), threading.Event(), threading.Event()

    def pause(inputs):
        if inputs == ["pause"] and not held.is_set():
            held.set()
            go_on.wait(120)

    provider.before_embedding = pause
    run = start(curator, [*MANY[:2], {"id": "pause", "query": "pause"}, *MANY[2:]])
    wait_for(held.is_set, "the third case")
    yield run, go_on
    go_on.set()


def test_a_run_resumes_after_its_worker_is_lost(remote, remote_server, paused):
    run, go_on = paused
    remote.add("A new document.")
    with psycopg.connect(remote_server.owner_database_url) as database:
        lost = "UPDATE jobs SET lease_id = NULL, due_at = now() WHERE subject_id = %s"
        database.execute(lost, [run["id"]])
    go_on.set()
    run = ended(remote, run)
    assert (run["status"], codes(run)) == ("SUCCEEDED", ["CORPUS_CHANGED"])
    assert [result["case_id"] for result in results(remote, run)] == ["0", "1", "pause", "2", "3"]


def test_cancelling_keeps_the_results_so_far(remote, paused):
    run, go_on = paused
    cancelled = ok(remote.post(f"evaluation-runs/{run['id']}/cancel"))
    assert (cancelled["status"], cancelled["progress"]) == ("CANCELLED", 0.4)
    assert cancelled["metrics"]["mrr"] == 1
    go_on.set()
    evaluate(remote, [LEAVE])
    assert ended(remote, run) == cancelled


def test_a_run_stops_when_its_creator_loses_the_right(remote, paused):
    run, go_on = paused
    ok(remote.patch(f"members/{run['created_by']}", {"role": "VIEWER"}))
    go_on.set()
    run = ended(remote, run)
    assert (run["status"], run["error"]["code"], run["completed_count"]) == (
        "FAILED",
        "FORBIDDEN",
        3,
    )
