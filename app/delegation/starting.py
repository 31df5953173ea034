"""Begins the child run for a call to `delegate`, with no more than its parent has."""

import sqlalchemy as sa

from app.contract import models
from app.conversations import log, running, store
from app.conversations.state import State
from app.conversations.tables import conversations
from app.delegation import tool, tree
from app.delegation.tables import delegations
from app.presets.filters import narrowed
from app.services import Services
from app.tools import registry, results
from infra.errors import ConflictError, InvalidInputError
from infra.schema import Row
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity, highest

_MOST_CHILDREN = 16


def start(tx: MemberTx, services: Services, call: Row, level: Sensitivity) -> None:
    """`call` comes from `calls.lock`. It writes nothing before it has decided not to raise."""
    if not call.run_id:
        raise ConflictError("Only a model can delegate, in a run.", code="NOT_IN_A_RUN")
    parent, home = store.load_run(tx, call.run_id), store.load(tx, call.conversation_id)
    background, unattended = (
        call.input.get("background", False),
        (parent.state or {}).get("unattended", False),
    )
    preset = _preset(tx, parent, call.input["preset"])
    if background and not tool.has_mailbox(parent, unattended=unattended):
        raise InvalidInputError.at("background", "needs a mailbox, and this run has none")
    root_run_id, depth = tree.root_run_id(tx, parent), tool.depth_of(tx, parent) + 1
    family = tx.select(delegations, delegations.c.root_run_id == root_run_id)
    made = tx.execute(family.with_only_columns(sa.func.count())).scalar_one()
    if made >= _MOST_CHILDREN or depth > tool.MOST_DEPTH:
        raise ConflictError("Too many tasks. Answer with what you have.", code="TOOL_LIMIT")

    root_id = home.root_id or home.id
    conversation_id = tx.insert(
        conversations,
        **{n: getattr(home, n) for n in ("principal_id", "project_id", "exposed", "tool_roles")},
        sensitivity=highest([level, Sensitivity(home.sensitivity)]),
        root_id=root_id,
        title=preset.name,
        preset_id=preset.id,
        metadata={},
    )
    # A model wrote the task, from all that it had been given. No one asked to have it remembered.
    state = State(unattended=unattended, remembers=False, client_tools=[])
    inherited = {"parent_run_id": parent.id, "version_ids": call.version_ids}
    run_id = running.begin(
        tx, services, conversation_id, preset, call.input["task"], state, **inherited
    )
    terms = {"tool_run_id": call.id, "depth": depth, "background": background}
    tx.insert(delegations, id=run_id, root_id=root_id, root_run_id=root_run_id, **terms)
    log.append(tx, parent, log.DELEGATED, child=tree.shown(tree.child(tx, run_id)))
    if background:
        note = "It has begun. Its answer will reach the user's mailbox."
        results.finish(tx, services.jobs, call.id, output={"run_id": str(run_id), "note": note})


def _preset(tx: MemberTx, parent: Row, name: str) -> models.Preset:
    above = models.Preset.model_validate(parent.preset)
    named = tool.choices(tx, above)
    if (preset := named.get(name)) is None:
        raise InvalidInputError.at("preset", f"must be one of: {', '.join(named)}")
    preset.retrieval.filters = narrowed(above.retrieval.filters, preset.retrieval.filters)
    theirs = [one.name for one in registry.offered(registry.usable(tx), above.tools, [])]
    preset.tools = [name for name in theirs if preset.tools is None or name in preset.tools]
    return preset
