"""The job behind a run: retrieve, answer, and leave the run in a stored final state."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from app.attachments.reading import Attached
from app.contract import models
from app.conversations import history, log, running, searching, store
from app.conversations.acting import asker_scope
from app.conversations.answers import PARAGRAPH, Answer
from app.conversations.citations import without_markers
from app.conversations.composing import Composer
from app.conversations.material import Earlier, Material
from app.conversations.recording import Recorder, SteeredError
from app.conversations.tables import runs
from app.presets import store as presets
from app.presets import templates
from app.saved_searches import results
from app.services import Services
from infra.errors import CitewellError, Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from policy.roles import Action
from policy.scope import Scope, TenantTx
from policy.sensitivity import Sensitivity
from retrieval.documents import readable_classes


class Answering:
    kind = running.ANSWER

    def __init__(self, services: Services) -> None:
        self._services = services

    def run(self, lease: Lease) -> None:
        _Attempt(self._services, lease).answer()

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        described = {**error, "request_id": job.request_id, "details": {}}
        run = store.load_run(tx, job.subject_id)
        running.break_off(tx, run, "FAILED", (log.FAILED, {"error": described}), error=error)


class _Attempt:
    def __init__(self, services: Services, lease: Lease) -> None:
        self._services = services
        self._lease = lease
        with lease.transaction() as tx:
            self._run = run = store.load_run(tx, lease.subject_id)
            self._conversation = store.load(tx, run.conversation_id)
            if run.status == "QUEUED":
                log.append(tx, run, log.STARTED, message_id=str(run.message_id))
                tx.update(runs, runs.c.id == run.id, status="RUNNING")
            elif log.streamed_text(tx, run) or log.streamed_text(tx, run, log.REASONING):
                # Readers have seen part of an answer, and a model would not write it the same.
                message = "The service stopped in the middle of the answer. Ask again."
                raise CitewellError(message, code="RUN_INTERRUPTED")
        self._preset = models.Preset.model_validate(run.preset or presets.BUILT_IN[0].shown())
        self._recorder = Recorder(lease, run, Sensitivity(self._conversation.sensitivity))
        self._warnings: list[Notice] = []
        self._asked = ""
        self._outcome: dict[str, Any] = {}

    def answer(self) -> None:
        """Each time that the asker steers, the answer goes on as if to a follow-up question."""
        whole = Answer("EXTRACTIVE")
        while True:
            whole = whole.then(self._go_on(asker_scope(self._services.policy, self._lease), whole))
            if not whole.interrupted:
                with suppress(SteeredError):
                    return self._recorder.finish(whole, self._warnings, **self._outcome)
            self._recorder.catch_up(whole)

    def _go_on(self, scope: Scope, so_far: Answer) -> Answer:
        scope.require(Action.CONVERSATION_USE)
        services, recorder, preset = self._services, self._recorder, self._preset.model_copy()
        attached = Attached(services, scope, self._lease, self._run.conversation_id)
        with scope.transaction() as tx:
            question, earlier = recorder.listen(tx), history.recent(tx, self._run)
            chats = services.chats.gates(tx, preset)
            preset.system_prompt = templates.render(tx, preset.system_prompt) if chats else ""
            unusable = not (chats or preset.extractive) and services.chats.providers(tx)
            classes = readable_classes(tx, recorder.sources)
            attached.load(tx)
        if not so_far.content:
            question = f"{self._asked}{PARAGRAPH}{question}".strip()
        elif classes.keys() == recorder.sources.keys():
            said = without_markers(so_far.content)
            earlier.append(Earlier(self._run.id, self._asked, said, classes))
        self._asked = question

        project_id = self._conversation.project_id
        query = searching.query_for(question, recorder.level, preset.retrieval, project_id)
        query = replace(query, subject_id=self._conversation.id)
        query = searching.following(query, earlier, services.embedder)
        if preset.retrieval.rewrite:
            query = searching.rewritten(scope, query, chats, self._run.id)
        searches = attached.search(query)
        found = services.retrieval.query(scope, query)
        self._outcome = {"trace_id": found.trace_id}
        if self._conversation.search:
            results.keep(self._lease, found.passages)
        carried = [
            replace(passage, sensitivity=classes[passage.version_id])
            for passage in so_far.evidence.values()
            if passage.version_id in classes
        ]
        background = carried + attached.passages
        material = Material(
            question, recorder.level, [*searches, found], earlier, background, attached.pictures
        )

        composer = Composer(scope, services.embedder, preset, recorder)
        composer.warnings = self._warnings
        if unusable:
            message = "You may use none of this preset's models, so it is answered with extracts."
            composer.warn("MODEL_NOT_AVAILABLE", message)
        answer = composer.answer(material, chats, max(so_far.evidence, default=0) + 1)
        for notice in attached.warnings:
            composer.warn(**notice)
        return answer
