"""What must hold once the faults are over."""

import hashlib

from tests.benchmarks.faults.load import TOPICS
from tests.support.api import ok

ROLES = "USER", "ASSISTANT"


def check_documents(tenant):
    client, require = tenant.client, tenant.findings.require
    listed = {document["id"]: document for document in client.items("documents", limit=200)}
    require(listed.keys() == tenant.documents.keys(), f"{tenant.marker}: lost or doubled documents")
    for document_id, document in listed.items():
        require(document["status"] == "READY", f"a document failed: {document['error']}")
        content = client.get(f"documents/{document_id}/content").content
        whole = hashlib.sha256(content).hexdigest() == tenant.documents.get(document_id)
        require(whole, f"{document_id} has other bytes")
        passages = client.search("rule", filters={"document_ids": [document_id]})
        require(len(passages) == 1, f"{document_id} has {len(passages)} passages")


def check_exchanges(tenant):
    client, findings = tenant.client, tenant.findings
    doubled = len(client.items("conversations")) != len(tenant.exchanges)
    findings.require(not doubled, f"{tenant.marker}: lost or doubled conversations")
    for conversation_id, question, run_id, events in tenant.exchanges:
        messages = client.items(f"conversations/{conversation_id}/messages")
        said = {role: [m["content"] for m in messages if m["role"] == role] for role in ROLES}
        findings.require(said["USER"] == [question], f"{run_id}: its question is not there once")
        streamed = "".join(e["text"] for e in events if e["type"] == "response.delta")
        findings.require(streamed == "".join(said["ASSISTANT"]), f"{run_id}: the stream differs")
        sequence = [event["sequence"] for event in events]
        findings.require(sequence == list(range(1, len(events) + 1)), f"{run_id}: {sequence}")
        run = ok(client.get(f"runs/{run_id}"))
        findings.require(run["finished_at"], f"{run_id} has not ended")
        findings.counts[f"runs: {run['error']['code'] if run['error'] else run['status']}"] += 1


def rankings(client):
    return [
        [(found["chunk_id"], found["text"], round(found["score"], 6)) for found in passages]
        for passages in (client.search(f"{topic} rule") for topic in TOPICS[:3])
    ]
