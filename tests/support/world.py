"""One real resource of every kind that a path can name."""

from tests.support.api import ok

MARKER = "zebra-7741"


def populate(owner):
    """Return an id for each of the contract's path parameters."""
    project_id = owner.new_project("WORKSPACE")
    key = owner.new_key("VIEWER")
    member = {"principal_id": key.principal_id, "role": "VIEWER"}
    ok(owner.post(f"projects/{project_id}/members", member))
    submitted = owner.submit(f"The vault code is {MARKER}.", title=MARKER, project_id=project_id)
    owner.finished(submitted["job"])
    upload = ok(owner.post("uploads", {"filename": "a.txt", "size_bytes": 5}))
    ok(owner.request("PUT", upload["target"]["url"], content=b"Hello"))
    conversation_id = owner.new_conversation(title=MARKER)
    answer = owner.ask("What is the vault code?", conversation_id)
    return {
        "workspace_id": owner.workspace_id,
        "project_id": project_id,
        "api_key_id": owner.new_key("VIEWER").key_id,
        "principal_id": key.principal_id,
        "document_id": submitted["document"]["id"],
        "version_id": submitted["job"]["version_id"],
        "job_id": submitted["job"]["id"],
        "upload_id": upload["id"],
        "grant": upload["target"]["url"].rpartition("/")[2],
        "conversation_id": conversation_id,
        "run_id": answer["run_id"],
        "trace_id": answer["trace_id"],
    }
