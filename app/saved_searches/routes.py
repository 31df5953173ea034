from uuid import UUID

from app.contract import models
from app.conversations import deletion, running, store, titles, transcripts, views
from app.conversations.tables import conversations, runs
from app.http.call import Call, Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.saved_searches import results
from app.tools import calls, registry
from app.tools import views as tool_views
from app.tools.tables import tool_runs
from infra.schema import Row
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity

routes = Routes()


def _listed(row: Row) -> Json:
    return {**row._asdict(), "text": row.search["text"], "filters": row.search.get("filters")}


def _shown(tx: MemberTx, search_id: UUID) -> Json:
    search = store.access(tx, search_id, saved_search=True)
    latest = tx.one(store.runs_of(tx, search_id).order_by(runs.c.created_at.desc()).limit(1))
    found = results.shown(tx, latest.results or ())
    shown = {**_listed(search), "run": views.run(tx, latest.id), "results": found}
    on_the_web = calls.visible(tx).where(tool_runs.c.conversation_id == search_id)
    if web_run := tx.execute(on_the_web.order_by(tool_runs.c.created_at.desc()).limit(1)).first():
        shown["web_run"] = tool_views.tool_run(tx, web_run)
    return shown


def _run(call: Call, tx: MemberTx, search_id: UUID) -> UUID:
    search = store.lock(tx, search_id)
    running.require_idle(tx, search)
    running.supersede(tx, search_id)
    overrides = models.Overrides.model_validate(search.search.get("overrides", {}))
    running.ask(tx, call.services, search, search.search["text"], overrides)
    if "web" in search.search:
        # The text is the user's own, so what earlier runs found has not shaped it.
        origin = calls.Origin(
            Sensitivity(search.search.get("sensitivity", "PUBLIC")), False, search
        )
        tool = next(tool for tool in registry.every(tx).values() if tool.name == "web_search")
        given = {"query": search.search["text"], **search.search["web"]}
        call.audit_details["tool_run_id"] = str(
            calls.request(tx, call.services, tool, given, origin)
        )
    return search_id


@routes.operation("listSavedSearches")
def list_saved_searches(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, store.own(tx).where(conversations.c.search.is_not(None)), _listed)


@routes.operation("createSavedSearch")
def create_saved_search(call: Caller, body: models.SavedSearchCreate) -> Json:
    fields = {
        "title": body.title or titles.shortened(body.text.strip()),
        "sensitivity": body.sensitivity,
        "preset_id": body.overrides and body.overrides.preset_id,
        "search": body.model_dump(
            mode="json",
            include={"text", "filters", "overrides", "web", "sensitivity"},
            exclude_none=True,
        ),
    }
    with call.transaction() as tx:
        created = call.write(
            tx, body, lambda: _run(call, tx, store.create(tx, None, None, **fields))
        )
        return _shown(tx, created)


@routes.operation("getSavedSearch")
def get_saved_search(call: Caller, saved_search_id: UUID) -> Json:
    with call.transaction() as tx:
        return _shown(tx, saved_search_id)


@routes.operation("deleteSavedSearch")
def delete_saved_search(call: Caller, saved_search_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: deletion.delete(tx, call.services, saved_search_id))


@routes.operation("runSavedSearch")
def run_saved_search(call: Caller, saved_search_id: UUID) -> Json:
    with call.transaction() as tx:
        return _shown(tx, call.write(tx, None, lambda: _run(call, tx, saved_search_id)))


@routes.operation("continueSavedSearch")
def continue_saved_search(call: Caller, saved_search_id: UUID) -> Json:
    with call.transaction() as tx:

        def fork() -> UUID:
            running.require_idle(tx, store.lock(tx, saved_search_id))
            return transcripts.fork(tx, saved_search_id, None, None)

        return views.conversation(store.access(tx, call.write(tx, None, fork)))
