from functools import partial
from uuid import UUID

from app.contract import models
from app.evaluations import cases, datasets, store
from app.evaluations.comparison import compare
from app.evaluations.redaction import sees_inputs, shown_results, shown_run
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes

routes = Routes()


@routes.operation("listEvaluationDatasets")
def list_datasets(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, datasets.visible(tx))


@routes.operation("createEvaluationDataset")
def create_dataset(call: Caller, body: models.EvaluationDatasetCreate) -> Json:
    checked = cases.stored(body.cases)
    with call.transaction() as tx:
        dataset_id = call.write(tx, body, lambda: datasets.create(tx, body.name, checked))
        return datasets.access(tx, dataset_id)._asdict()


@routes.operation("getEvaluationDataset")
def get_dataset(call: Caller, dataset_id: UUID) -> Json:
    with call.transaction() as tx:
        dataset = datasets.access(tx, dataset_id)
        if not sees_inputs(call.scope, dataset):
            return dataset._asdict()
        return {**dataset._asdict(), "cases": datasets.cases_of(tx, dataset_id)}


@routes.operation("deleteEvaluationDataset")
def delete_dataset(call: Caller, dataset_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: datasets.delete(tx, dataset_id))


@routes.operation("listEvaluationRuns")
def list_runs(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, store.visible(tx), partial(shown_run, call.scope))


@routes.operation("createEvaluationRun")
def create_run(call: Caller, body: models.EvaluationRunCreate) -> Json:
    with call.transaction() as tx:
        run_id = call.write(tx, body, lambda: store.create(tx, call.services.jobs, body))
        return shown_run(call.scope, store.access(tx, run_id))


@routes.operation("getEvaluationRun")
def get_run(call: Caller, evaluation_run_id: UUID) -> Json:
    with call.transaction() as tx:
        return shown_run(call.scope, store.access(tx, evaluation_run_id))


@routes.operation("deleteEvaluationRun")
def delete_run(call: Caller, evaluation_run_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: store.delete(tx, evaluation_run_id))


@routes.operation("cancelEvaluationRun")
def cancel_run(call: Caller, evaluation_run_id: UUID) -> Json:
    with call.transaction() as tx:
        call.write(tx, None, lambda: store.cancel(tx, evaluation_run_id))
        return shown_run(call.scope, store.access(tx, evaluation_run_id))


@routes.operation("listEvaluationResults")
def list_results(call: Caller, evaluation_run_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        run = store.access(tx, evaluation_run_id)
        rows, cursor = page.rows(tx, store.results_of(tx, run.id), oldest_first=True)
        return {"items": shown_results(tx, run, rows), "next_cursor": cursor}


@routes.operation("compareEvaluationRuns")
def compare_runs(call: Caller, evaluation_run_id: UUID, baseline_run_id: UUID) -> Json:
    with call.transaction() as tx:
        run, baseline = store.access(tx, evaluation_run_id), store.access(tx, baseline_run_id)
        scores, baseline_scores = store.scores_of(tx, run.id), store.scores_of(tx, baseline.id)
    return compare(run, scores, baseline, baseline_scores)
