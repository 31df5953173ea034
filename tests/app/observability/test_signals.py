"""Logs, metrics and traces of one real instance that has all three on."""

import threading
from uuid import uuid4

import httpx2

from tests.support.api import ok, read_events
from tests.support.provider import Failure
from tests.support.server import wait_for


def _traced():
    trace_id = uuid4().hex
    return trace_id, {"traceparent": f"00-{trace_id}-{'ab' * 8}-01", "X-Request-ID": str(uuid4())}


def test_a_request_and_its_job_share_a_request_id_and_a_trace(watched):
    client = watched.new_workspace()
    client.add("Herons nest in trees.")
    trace_id, headers = _traced()
    path = f"conversations/{client.new_conversation()}/messages"
    client.events("POST", path, {"content": "Where do herons nest?"}, headers=headers)

    ids = {
        "request_id": headers["X-Request-ID"],
        "trace_id": trace_id,
        "workspace_id": client.workspace_id,
        "principal_id": client.principal_id,
    }
    [request] = wait_for(lambda: watched.lines(event="request", process="api", status=200, **ids))
    wait_for(lambda: watched.lines(process="worker", kind="ANSWER", outcome="succeeded", **ids))
    wanted = {request["operation"], "job ANSWER", "chat", "embedding"}
    wait_for(lambda: wanted <= watched.collector.spans(trace_id).keys(), "the spans")
    spans = watched.collector.spans(trace_id)
    assert spans[request["operation"]].parent_span_id.hex() == "ab" * 8
    assert spans["job ANSWER"].parent_span_id == spans[request["operation"]].span_id
    assert spans["chat"].parent_span_id == spans["job ANSWER"].span_id

    metric = watched.metric
    assert metric("api", "http_requests_total", operation=request["operation"], status="200")
    assert metric("worker", "jobs_total", kind="ANSWER", outcome="succeeded")
    assert metric("worker", "job_wait_seconds_sum", kind="ANSWER") > 0
    assert metric("worker", "provider_calls_total", provider="chat", outcome="ok")
    assert metric("worker", "provider_tokens_total", provider="chat", direction="output")


def test_open_streams_and_running_jobs_are_counted(watched):
    client = watched.new_workspace()
    client.add("Herons nest in trees.")
    watched.provider.script = ["In trees", release := threading.Event(), " [1]."]
    path = f"conversations/{client.new_conversation()}/messages"
    with client.stream("POST", path, {"content": "Where do herons nest?"}) as response:
        wait_for(lambda: watched.metric("api", "queue_jobs", queue="runs", state="running") == 1)
        assert watched.metric("api", "http_open_streams") == 1
        release.set()
        list(read_events(response))
    wait_for(lambda: watched.metric("api", "http_open_streams") == 0)


def test_probes_are_not_logged_and_metrics_are_not_on_the_public_port(watched):
    assert (
        httpx2.get(f"{watched.server.url}/metrics", trust_env=False, timeout=60).status_code == 404
    )
    assert watched.metric("api", "http_requests_total", operation="checkReady")
    assert not watched.lines(operation="checkReady")


def test_no_content_or_secret_is_in_any_line_metric_or_span(watched):
    owner = watched.new_workspace("marker workspace")
    client = owner.new_key("ADMIN")
    client.upload("marker-name.txt", b"The marker document says that herons nest in trees.")
    client.upload("marker-broken.pdf", b"%PDF-1.7 marker bytes")
    assert client.search("marker herons")
    watched.provider.script = ["The marker answer [1]."]
    assert client.ask("Where do marker herons nest?")["type"] == "response.completed"
    model = owner.new_provider(watched.provider, model={"name": "marker"}, api_key="marker-key")
    watched.provider.script = Failure(400, {"message": "marker complaint"})
    preset = owner.new_preset(model=model)
    failed = client.ask("marker herons?", client.new_conversation(preset_id=preset))
    assert failed["type"] == "run.failed"
    odd = {"traceparent": "marker", "tracestate": "a=marker", "Authorization": "Bearer marker"}
    for method, path in [
        ("GET", "/marker?marker=marker"),
        ("GET", "/w/marker"),
        ("GET", "/v1/workspaces/marker/documents?q=marker"),
        ("PURGE", "/v1/me"),
    ]:
        httpx2.request(method, watched.server.url + path, headers=odd, trust_env=False, timeout=60)
    ok(client.request("GET", "/v1/me", headers={**_traced()[1], "tracestate": "a=marker"}))
    wait_for(lambda: watched.metric("worker", "provider_calls_total", outcome="refused"))
    metrics = watched.scrape("api") + watched.scrape("worker")
    trace_id, headers = _traced()
    ok(client.post("document-batches", {"documents": [{"text": "marker"}]}, headers=headers))
    wait_for(lambda: "job INGEST" in watched.collector.spans(trace_id))
    watched.server.stop()

    assert watched.lines(operation="unmatched", status=404)
    assert client.workspace_id not in metrics
    spans = b"".join(watched.collector.bodies).decode("latin-1")
    for output in (watched.server.log, metrics, spans):
        for planted in ("marker", "heron", client.token, owner.token):
            assert planted.lower() not in output.lower()
