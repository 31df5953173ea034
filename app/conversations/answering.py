"""The job behind a run. It leaves the run in a stored final state, or waiting for tools."""

import time
from contextlib import suppress

from app.contract import models
from app.conversations import log, running, sources, store, tool_loop
from app.conversations.acting import asker_scope
from app.conversations.answers import Answer
from app.conversations.composing import Composer
from app.conversations.gathering import Gatherer
from app.conversations.recording import Recorder, SteeredError
from app.conversations.state import Round, State
from app.conversations.tables import runs
from app.delegation import tree
from app.memory import proposing
from app.presets import store as presets
from app.services import Services
from app.tools import calls
from infra.errors import CitewellError, Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from policy.roles import Action
from policy.scope import Scope, TenantTx
from policy.sensitivity import Sensitivity


class Answering:
    kind = store.ANSWER

    def __init__(self, services: Services) -> None:
        self._services = services

    def run(self, lease: Lease) -> None:
        with self._services.policy.keeping_plans():
            _Attempt(self._services, lease).answer()

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        described = {**error, "request_id": job.request_id, "details": {}}
        run = store.load_run(tx, job.subject_id)
        event = log.FAILED, {"error": described}
        running.break_off(tx, self._services.jobs, run, "FAILED", event, error=error)


class _Attempt:
    def __init__(self, services: Services, lease: Lease) -> None:
        self._services = services
        self._lease = lease
        self._began = time.monotonic()
        with lease.transaction() as tx:
            self._run = run = store.load_run(tx, lease.subject_id)
            self._state = state = State.model_validate(run.state or {})
            conversation = store.load(tx, run.conversation_id)
            if state.erased:
                raise sources.hidden()
            if run.status == "QUEUED":
                log.append(tx, run, log.STARTED, message_id=str(run.message_id))
                tx.update(runs, runs.c.id == run.id, status="RUNNING")
            elif (state.written, state.reasoning) != log.streamed_texts(tx, run):
                # Readers have seen part of an answer, and a model would not write it the same.
                message = "The service stopped in the middle of the answer. Ask again."
                raise CitewellError(message, code="RUN_INTERRUPTED")
            may_be_command = state.remembers and not (conversation.search or state.fired)
            self._is_command = may_be_command and proposing.was_asked_to(tx, run)
        self._preset = models.Preset.model_validate(run.preset or presets.BUILT_IN[0].shown())
        self._recorder = Recorder(lease, run, state, Sensitivity(conversation.sensitivity))
        self._gatherer = Gatherer(services, lease, run, conversation, self._recorder, state)

    def answer(self) -> None:
        whole = self._state.so_far()
        with suppress(SteeredError):
            if self._is_command:
                return self._remember(self._scope())
        while True:
            scope = self._scope()
            stretch = self._go_on(scope, whole)
            whole = whole.then(stretch)
            if stretch.calls:
                return self._wait_for_tools(scope, whole, stretch)
            if not stretch.interrupted:
                with suppress(SteeredError):
                    return self._finish(scope, whole)
            self._recorder.catch_up(whole)
            if self._state.rounds:
                self._state.rounds.append(Round(text=stretch.content))

    def _scope(self) -> Scope:
        scope = asker_scope(self._services.policy, self._lease)
        scope.require(Action.CONVERSATION_USE)
        return scope

    def _remember(self, scope: Scope) -> None:
        self._state.heard = 1
        try:
            with self._lease.succeeding() as job, job.visiting(scope) as tx:
                reply, made = proposing.on_command(tx, self._services, self._run)
                self._recorder.finish(tx, Answer("EXTRACTIVE", reply), made)
        finally:
            self._state.heard = 0

    def _go_on(self, scope: Scope, so_far: Answer) -> Answer:
        state, preset = self._state, self._preset.model_copy()
        material, chats = self._gatherer.gather(scope, preset, so_far)
        composer = Composer(scope, self._services.models, preset, self._recorder)
        composer.warnings = state.warnings
        stretch = composer.answer(material, chats, state.last_marker + 1)
        if stretch.content or stretch.calls:
            state.last_marker = max([state.last_marker, *stretch.evidence])
        return stretch

    def _wait_for_tools(self, scope: Scope, whole: Answer, stretch: Answer) -> None:
        run, state = self._run, self._state
        if not state.rounds:
            state.opening = {marker: passage.key for marker, passage in stretch.evidence.items()}
            state.model = stretch.choice
        state.seconds += time.monotonic() - self._began
        state.keep(whole)
        with self._lease.succeeding() as job, job.visiting(scope) as tx:
            store.hold(tx, run.conversation_id)
            tool_loop.begin_round(tx, self._services, run, state, stretch)
            if state.unattended:
                tool_loop.forgo_approvals(tx, state)
            spent = {"rounds": state.rounds_of_calls, "seconds": state.seconds}
            kept = state.model_dump(mode="json")
            tx.update(runs, runs.c.id == run.id, status="WAITING", state=kept, **spent)
            calls.wake(tx, self._services.jobs, run.id, scope.principal.as_json())

    def _finish(self, scope: Scope, whole: Answer) -> None:
        with self._lease.succeeding() as tx:
            self._recorder.finish(tx, whole)
            if self._run.parent_run_id:
                self._report(tx, whole)
            proposes = self._preset.propose_memories and self._state.remembers
            if proposes and scope.may(Action.MEMORY_PROPOSE):
                principal = scope.principal.as_json()
                self._services.jobs.add(tx, proposing.PROPOSE, self._run.id, principal=principal)

    def _report(self, tx: TenantTx, whole: Answer) -> None:
        seconds = self._state.seconds + time.monotonic() - self._began
        tx.update(runs, runs.c.id == self._run.id, seconds=seconds)
        cited = {citation["marker"] for citation in whole.citations}
        keys = {passage.key: 0 for marker, passage in whole.evidence.items() if marker in cited}
        tree.ended(tx, self._services.jobs, self._run, list(keys))
