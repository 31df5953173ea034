"""Hands a child run's answer back: to the call that waits for it, or to the mailbox."""

from collections.abc import Sequence
from typing import Any

from app.conversations import log, store
from app.conversations.citations import without_markers
from app.conversations.tables import messages, runs
from app.delegation import tree
from app.tools import calls, results
from infra.errors import Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import Jobs
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity

_CANCELLED: Notice = {"code": "CANCELLED", "message": "The task was cancelled."}


def findings(tx: TenantTx, child: Row) -> dict[str, Any]:
    """Its markers number evidence that the parent does not have."""
    answer = tx.one(tx.select(messages, messages.c.id == child.message_id))
    doubtful = [answer.content[c["start"] : c["end"]] for c in answer.claims if not c["supported"]]
    return {
        "answer": without_markers(answer.content),
        "unsupported_claims": list(map(without_markers, doubtful)),
    }


def borne_out(answer: str, unsupported_claims: Sequence[str]) -> str:
    """A claim that nothing supports must not come to support its own repetition."""
    for claim in unsupported_claims:
        answer = answer.replace(claim, " ")
    return answer


class Report:
    kind = tree.REPORT

    def __init__(self, jobs: Jobs) -> None:
        self._jobs = jobs

    def run(self, lease: Lease) -> None:
        with lease.succeeding() as tx:
            found = tree.children(tx, runs.c.id == lease.subject_id)
            if child := tx.execute(found).first():
                store.hold(tx, child.conversation_id)
            # Its conversation may have been deleted, before or while we waited.
            if not (child := tx.execute(found).first()):
                return
            if child.background:
                log.announce(tx, child.root_id, child.id, log.MAIL, status=child.status)
            elif child.status == "SUCCEEDED":
                self._hand_back(tx, child)
            else:
                error = child.error or _CANCELLED
                results.finish(tx, self._jobs, child.tool_run_id, "FAILED", error)

    def _hand_back(self, tx: TenantTx, child: Row) -> None:
        call, own = calls.load(tx, child.tool_run_id), store.load(tx, child.conversation_id)
        level, output = Sensitivity(own.sensitivity), {"run_id": str(child.id)}
        if not Sensitivity(call.output_ceiling).covers(level):
            # As with any tool. The asker can still read it in the child's conversation.
            results.finish(tx, self._jobs, call.id, output={**output, "withheld": 1})
            return
        store.admit_from(tx, call.conversation_id, own)
        results.finish(
            tx,
            self._jobs,
            call.id,
            output=output | findings(tx, child),
            source_ids=child.version_ids,
            passage_keys=child.passage_keys,
        )

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """An essential job never fails for good."""
