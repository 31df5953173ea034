"""Turns a model's calls into tool runs, and their results into its next turns."""

import json
from typing import Any

from app.conversations import log, prompt, sources, store
from app.conversations.answers import Answer
from app.conversations.material import Followed
from app.conversations.state import Called, Round, State
from app.delegation import reporting, tree
from app.delegation.tool import DELEGATE
from app.services import Services
from app.tools import calls, registry
from app.tools.kinds import EXPIRE
from app.tools.tables import approvals
from infra.errors import (
    CitewellError,
    ConflictError,
    ForbiddenError,
    InvalidInputError,
    ProviderRefusedError,
)
from infra.json_input import parse_json
from infra.models.chat import ToolCall, Turn
from infra.schema import Row
from infra.text import storable
from ingestion.jobs import queue
from policy import audit
from policy.roles import Action
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity
from retrieval import passages

MOST_ROUNDS = 8
_MOST_CALLS = 8
_MOST_SECONDS = 900


def begin_round(tx: MemberTx, services: Services, run: Row, state: State, answer: Answer) -> None:
    """The conversation is locked, and all that the model was given has been recorded."""
    rounds, seconds = tree.spent_by_others(tx, run)
    too_late = state.told_to_stop or state.seconds + seconds > _MOST_SECONDS
    state.told_to_stop = state.rounds_of_calls + rounds >= MOST_ROUNDS
    if too_late or len(answer.calls) > 8 * _MOST_CALLS:
        message = "The model went on calling tools past the limit on rounds, calls or time."
        raise ProviderRefusedError(message, code="TOOL_LIMIT")
    conversation, run = store.load(tx, run.conversation_id), store.load_run(tx, run.id)
    if sources.deleted_among(tx, run.version_ids, hold=True):
        raise sources.hidden()
    origin = calls.Origin(
        Sensitivity(conversation.sensitivity),
        conversation.exposed,
        conversation,
        run.id,
        run.version_ids,
        answer.ceiling,
    )
    this = Round(text=answer.content, opaque=list(map(dict, answer.opaque)))
    for at, call in enumerate(answer.calls):
        called = Called(**{name: storable(text) for name, text in vars(call).items()})
        known = called.name in answer.offered
        try:
            if state.told_to_stop or at >= _MOST_CALLS:
                raise ConflictError("Too many calls. Answer with what you have.", code="TOOL_LIMIT")
            tool = next((t for t in registry.usable(tx) if known and t.name == called.name), None)
            if tool is None:
                raise ForbiddenError("There is no such tool.", code="UNKNOWN_TOOL")
            called.tool_run_id = calls.request(tx, services, tool, _input(called), origin)
        except (ConflictError, ForbiddenError, InvalidInputError) as error:
            called.refusal = error.message
            _refuse(tx, run, called.name if known else "", error)
        this.calls.append(called)
    state.rounds.append(this)


def forgo_approvals(tx: MemberTx, state: State) -> None:
    """Those of the last round expire at once, and the model goes on without their calls."""
    for called in state.rounds[-1].calls:
        if called.tool_run_id and calls.load(tx, called.tool_run_id).approval_id:
            queue.hasten(tx, EXPIRE, [called.tool_run_id])
            message = (
                f"The tool {called.name} was not called, because it needs an approval that this "
                "client cannot give. Ask in Citewell to approve it."
            )
            if (notice := {"code": "APPROVAL_REQUIRED", "message": message}) not in state.warnings:
                state.warnings.append(notice)


def _input(called: Called) -> dict[str, Any]:
    if not isinstance(given := parse_json(called.arguments, "input"), dict):
        raise InvalidInputError.at("input", "must be a JSON object")
    return given


def _refuse(tx: MemberTx, run: Row, name: str, error: CitewellError) -> None:
    log.append(tx, run, log.TOOL_CALL, tool_run_id=None, tool=name, input=None, error=error.notice)
    if isinstance(error, ForbiddenError):
        reason = error.details.get("reason", error.code)
        audit.record(tx, Action.TOOL_USE, run.id, allowed=False, tool=name, reason=reason)


def followed(tx: MemberTx, state: State) -> Followed:
    """Passages are loaded again by key, so under the asker's rights as they are now."""
    result = Followed(passages.by_label(tx, state.opening))
    for one in state.rounds:
        made = [ToolCall(call.id, call.name, call.arguments) for call in one.calls]
        if one.text or made:
            result.turns.append(Turn("assistant", one.text, tool_calls=made, opaque=one.opaque))
        for call in one.calls:
            told = prompt.result(call.refusal, {}) or _result(tx, state, call, result)
            result.turns.append(Turn("tool", told, tool_call_id=call.id))
        if one.steering:
            result.turns.append(Turn("user", one.steering))
    return result


def _result(tx: MemberTx, state: State, called: Called, into: Followed) -> str:
    assert called.tool_run_id
    call = calls.load(tx, called.tool_run_id)
    if call.status != "SUCCEEDED":
        # Another person's words would have no class.
        own = approvals.c.tool_run_id == call.id, approvals.c.decided_by == call.principal_id
        approval = tx.execute(tx.select(approvals, *own)).first()
        reason = (approval and approval.reason) or ""
        return prompt.result(f"{call.status}: {call.error['message']} {reason}".strip(), {})
    if called.passages is None:
        called.passages = dict(enumerate(call.passage_keys, state.last_marker + 1))
        state.last_marker += len(called.passages)
    found, output = passages.by_label(tx, called.passages), call.output
    into.evidence |= found
    if call.tool_id in registry.BUILT_IN_IDS and isinstance(output, dict):
        into.withheld += output.get("withheld", 0)
    if found:
        output = {name: value for name, value in output.items() if name != "passages"}
        output["document_ids"] = {str(m): str(p.document_id) for m, p in found.items()}
    text = output if isinstance(output, str) else json.dumps(output, ensure_ascii=False)
    if call.tool_id == DELEGATE.id and "answer" in output:
        into.outputs.append(reporting.borne_out(output["answer"], output["unsupported_claims"]))
    else:
        into.outputs.append(text)
    return prompt.result(text, found)
