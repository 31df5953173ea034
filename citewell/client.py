"""The two clients: the generated operations, and helpers that take several calls."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Self, Unpack

from citewell.calls import segment
from citewell.connection import Connection, new_key
from citewell.endpoint import find_endpoint
from citewell.errors import Conflict, IngestionFailed, RunFailed, TooLarge, ValidationFailed
from citewell.files import File, opened, send_to_target, sha256
from citewell.operations import InstanceOperations, WorkspaceOperations
from citewell.streams import answer_events
from citewell.waiting import OnRetry, poll

if TYPE_CHECKING:
    from citewell import types

_LONGEST_ERROR = 2000


class Client(InstanceOperations):
    """Calls outside any workspace. Threads can share one client.

    Without arguments it connects by CITEWELL_URL and CITEWELL_TOKEN, or to the local instance.
    An empty `token` sends none. `timeout` bounds each silence of the server, in seconds.
    `on_retry` gets each passing failure and the pause that follows it.
    """

    def __init__(
        self,
        url: str | None = None,
        token: str | None = None,
        *,
        data_dir: str | os.PathLike[str] | None = None,
        timeout: float | None = 120,
        retries: int = 12,
        on_retry: OnRetry | None = None,
    ) -> None:
        endpoint = find_endpoint(url, token, Path(data_dir) if data_dir else None)
        super().__init__(Connection(endpoint, timeout, retries, on_retry))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.connection.close()

    def workspace(self, workspace_id: str) -> WorkspaceClient:
        """This makes no request."""
        return WorkspaceClient(self.connection, workspace_id)


class WorkspaceClient(WorkspaceOperations):
    """Calls inside one workspace."""

    def __init__(self, connection: Connection, workspace_id: str) -> None:
        super().__init__(connection, f"/v1/workspaces/{segment(workspace_id)}")
        self.id = workspace_id

    def upload(
        self,
        file: File,
        *,
        on_sent: Callable[[int], None] | None = None,
        **fields: Unpack[types.DocumentFields],
    ) -> types.Submission:
        """Send a file straight to the store. Once this returns, the server keeps it."""
        with opened(file) as (name, content):
            digest, size = sha256(content), content.tell()
            started = self.create_upload(filename=name, size_bytes=size, sha256=digest, **fields)
            send_to_target(self.connection, started["target"], content, size, on_sent)
        return self.complete_upload(started["id"])

    def upload_and_wait(
        self, file: File, *, timeout: float | None = None, **fields: Unpack[types.DocumentFields]
    ) -> types.Document:
        """Return the document once it can be searched, or raise `IngestionFailed`."""
        return self.wait_for_document(self.upload(file, **fields), timeout=timeout)

    def wait_for_document(
        self, submission: types.Submission, *, timeout: float | None = None
    ) -> types.Document:
        """Return the document once it can be searched, or raise `IngestionFailed`."""
        job = self.wait_for_job(submission["job"]["id"], timeout=timeout)
        if job["status"] == "SUCCEEDED":
            return self.get_document(job["document_id"])
        error = job["error"] or {"code": job["status"], "message": "The ingestion did not finish."}
        details = {"document_id": job["document_id"], "job_id": job["id"]}
        raise IngestionFailed(error["code"], error["message"], details=details)

    def wait_for_job(self, job_id: str, *, timeout: float | None = None) -> types.IngestionJob:
        """Return the job once it has ended, in whatever way."""
        return poll(lambda: self.get_ingestion_job(job_id), _has_ended, timeout)

    def wait_for_evaluation(
        self, evaluation_run_id: str, *, timeout: float | None = None
    ) -> types.EvaluationRun:
        """Return the run once it has ended, in whatever way."""
        return poll(lambda: self.get_evaluation_run(evaluation_run_id), _has_ended, timeout)

    def stream_answer(
        self,
        conversation_id: str,
        *,
        idempotency_key: str | None = None,
        **message: Unpack[types.MessageCreate],
    ) -> Iterator[types.RunEvent]:
        """Ask when iteration starts, and yield each event of the run once, to its last."""
        conversation = f"{self._prefix}/conversations/{segment(conversation_id)}"
        return answer_events(self.connection, conversation, message, idempotency_key or new_key())

    def ask(
        self,
        conversation_id: str,
        *,
        on_event: Callable[[types.RunEvent], None] | None = None,
        tools: Mapping[str, Callable[..., object]] | None = None,
        idempotency_key: str | None = None,
        **message: Unpack[types.MessageCreate],
    ) -> types.ResponseCompleted:
        """Return the whole answer with its citations, or raise `RunFailed`.

        `tools` has a function for each tool of kind CLIENT that the model may call.
        """
        # Unless `on_event` is to carry one out, a run must not wait for a tool that we lack.
        message["overrides"] = {
            "client_tools": list(tools or ()),
            **(message.get("overrides") or {}),
        }
        events = self.stream_answer(conversation_id, idempotency_key=idempotency_key, **message)
        for event in events:
            if on_event:
                on_event(event)
            if tools and event["type"] == "tool.result_required":
                self._carry_out(event["tool_run_id"], tools)
        if event["type"] == "response.completed":
            return event
        if event["type"] == "run.failed":
            raise RunFailed.from_json(event["error"])
        raise RunFailed("CANCELLED", "The answer was cancelled.")

    def _carry_out(self, tool_run_id: str, tools: Mapping[str, Callable[..., object]]) -> None:
        # A question that is sent again under its key replays calls that have ended.
        call = self.get_tool_run(tool_run_id)
        if call["status"] != "AWAITING_RESULT" or call["input"] is None:
            return
        result: types.ClientResult
        try:
            result = {
                "output": json.loads(
                    json.dumps(tools[call["tool"]](**call["input"]), allow_nan=False)
                )
            }
        except Exception as error:
            result = {"error": f"{type(error).__name__}: {error}"[:_LONGEST_ERROR]}
        try:
            self.post_tool_result(tool_run_id, **result)
        except (TooLarge, ValidationFailed) as error:
            self.post_tool_result(tool_run_id, error=f"The output was refused. {error.message}")
        except Conflict:
            pass  # The run has ended meanwhile, as its next event says.


def _has_ended(work: types.IngestionJob | types.EvaluationRun) -> bool:
    # Not by its status, of which a newer server may have more.
    return work["finished_at"] is not None
