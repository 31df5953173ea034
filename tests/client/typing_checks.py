"""For mypy alone. Under --strict, it also fails if an ignored mistake is no longer noticed."""

from typing import assert_type

from citewell import Client, types


def results_have_types(client: Client) -> None:
    workspace = client.workspace(client.create_workspace(name="A")["id"])
    found = workspace.query_retrieval(text="leave", filters={"sources": ["wiki"]})
    assert_type(found["results"][0]["locator"]["start"], int)
    assert_type(next(workspace.iter_documents(status="READY")), types.Document)
    assert_type(next(workspace.export_audit_events()), types.AuditEvent)
    for event in workspace.stream_answer("id", content="Why?"):
        if event["type"] == "response.delta":
            assert_type(event["text"], str)


def mistakes_are_noticed(client: Client) -> None:
    workspace = client.workspace("id")
    workspace.query_retrieval()  # type: ignore[call-arg]
    workspace.query_retrieval(text="leave", limt=3)  # type: ignore[call-arg]
    workspace.query_retrieval(text="leave", strategy="FUZZY")  # type: ignore[arg-type]
    workspace.update_document("id", title="Without an ETag")  # type: ignore[call-arg]
    workspace.get_document("id")["titel"]  # type: ignore[typeddict-item]
