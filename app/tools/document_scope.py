"""The documents that a tool may work on: those of the conversation's project and preset."""

from dataclasses import replace
from uuid import UUID

from app.contract import models
from app.conversations import searching
from app.conversations import store as conversations
from app.tools.executors import Execution
from infra.errors import ConflictError
from infra.schema import Row
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity
from policy.visibility import Condition
from retrieval import access
from retrieval import documents as corpus
from retrieval.query import RetrievalQuery
from retrieval.tables import documents


def query_of(tx: MemberTx, execution: Execution) -> RetrievalQuery:
    call, settings, project_id = execution.call, models.PresetRetrieval(), None
    if call.conversation_id:
        project_id = conversations.load(tx, call.conversation_id).project_id
    if call.run_id:
        preset = conversations.load_run(tx, call.run_id).preset
        settings = models.Preset.model_validate(preset).retrieval
    query = searching.query_for("", execution.level, settings, project_id)
    return replace(query, subject_id=call.conversation_id)


def within(tx: MemberTx, query: RetrievalQuery) -> corpus.Select:
    return corpus.visible(tx).where(*access.filter_conditions(query.filters))


def home_of(query: RetrievalQuery) -> UUID | None:
    """The project that a new document goes into."""
    allowed = query.filters.project_ids or ()
    return allowed[0] if len(allowed) == 1 else None


def under_ceiling(execution: Execution) -> Condition:
    ceiling = Sensitivity(execution.call.output_ceiling)
    return documents.c.sensitivity.in_([level for level in Sensitivity if ceiling.covers(level)])


def at_path(tx: MemberTx, execution: Execution, query: RetrievalQuery, path: str) -> Row | None:
    """Of those that the model may be shown: the one in the home project, or the only one."""
    there = within(tx, query).where(documents.c.path == path, under_ceiling(execution))
    found = tx.execute(there).all()
    found = [row for row in found if row.project_id == home_of(query)] or found
    if len(found) > 1:
        message = (
            "Several projects have a document at this path. Read one by its document_id, or use "
            "a conversation in its project."
        )
        raise ConflictError(message, code="PATH_AMBIGUOUS")
    return found[0] if found else None
