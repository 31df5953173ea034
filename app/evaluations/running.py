"""The job behind an evaluation run. It stores results as they come, and resumes after the last."""

from typing import Any

from app.conversations.acting import asker_scope
from app.evaluations import conditions, store
from app.evaluations.cases import Case
from app.evaluations.measuring import Measurer, Result
from app.evaluations.tables import results, runs
from app.services import Services
from infra.errors import Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease, LeaseLostError
from policy.roles import Action
from policy.scope import Scope, TenantTx
from retrieval.documents import deleted_among

_CHANGES: dict[str, Notice] = {
    "corpus": {
        "code": "CORPUS_CHANGED",
        "message": "The documents that the run could read changed while it ran.",
    },
    "configuration": {
        "code": "CONFIGURATION_CHANGED",
        "message": "The retrieval settings or the models changed while the run ran.",
    },
}


class Evaluate:
    kind = store.EVALUATE

    def __init__(self, services: Services) -> None:
        self._services = services

    def run(self, lease: Lease) -> None:
        at_start = self._conditions(lease)
        with lease.transaction() as tx:
            if _ours(tx, lease).status == "QUEUED":
                tx.update(runs, runs.c.id == lease.subject_id, status="RUNNING", **at_start)
            run = tx.one(tx.select(runs, runs.c.id == lease.subject_id))
        cases = [Case(**case) for case in run.cases[run.completed_count :]]
        named = {name for case in cases for name in (*case.wanted, *case.forbidden)}
        with self._scope(lease).transaction() as member:
            known = conditions.in_corpus(member, named)
        measurer = Measurer(self._services, run, known)
        for case in cases:
            _keep(lease, measurer.measure(self._scope(lease), case))
        self._finish(lease)

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        if run := store.lock_unfinished(tx, job.subject_id):
            store.end(tx, run, "FAILED", error)

    def _scope(self, lease: Lease) -> Scope:
        scope = asker_scope(self._services.policy, lease)
        scope.require(Action.EVALUATION_RUN)
        return scope

    def _conditions(self, lease: Lease) -> dict[str, Any]:
        with self._scope(lease).transaction() as tx:
            configuration = conditions.configuration(tx, self._services)
            return {"configuration": configuration, "corpus": conditions.corpus(tx)}

    def _finish(self, lease: Lease) -> None:
        at_end = self._conditions(lease)
        with lease.succeeding() as tx:
            run = _ours(tx, lease)
            warnings = [_CHANGES[name] for name, now in at_end.items() if now != getattr(run, name)]
            if ingesting := run.corpus["ingesting"]:
                message = f"{ingesting} documents were still being ingested when the run began."
                warnings.append({"code": "DOCUMENTS_INGESTING", "message": message})
            error: Notice | None = None
            if count := run.forbidden_count:
                message = f"A forbidden document appeared in {count} of {run.case_count} cases."
                error = {"code": "FORBIDDEN_DOCUMENT", "message": message}
            store.end(tx, run, "FAILED" if error else "SUCCEEDED", error, warnings)


def _ours(tx: TenantTx, lease: Lease) -> Row:
    if run := store.lock_unfinished(tx, lease.subject_id):
        return run
    raise LeaseLostError


def _keep(lease: Lease, result: Result) -> None:
    # Progress clears the count of faults, or scattered ones would add up to fail a long run.
    with lease.transaction(attempts=1, crashes=0) as tx:
        run = _ours(tx, lease)
        if deleted_among(tx, result.source_ids, hold=True):
            result.answer = None
        tx.insert(results, run_id=run.id, **vars(result))
        tx.update(
            runs,
            runs.c.id == run.id,
            completed_count=run.completed_count + 1,
            forbidden_count=run.forbidden_count + result.forbidden_found,
        )
