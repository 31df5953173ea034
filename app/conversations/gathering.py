"""Gathers the material for the next stretch of an answer, under the asker's rights as of now."""

from dataclasses import dataclass, replace
from uuid import UUID

from app.attachments.reading import Attached
from app.contract import models
from app.conversations import history, searching, sources, tool_loop
from app.conversations.answers import PARAGRAPH, Answer
from app.conversations.citations import without_markers
from app.conversations.material import Earlier, Material
from app.conversations.recording import Recorder
from app.conversations.state import State
from app.delegation import mailbox
from app.delegation import tool as delegating
from app.memory import recall
from app.presets import templates
from app.saved_searches import results
from app.services import Services
from app.tools import registry
from app.tools.definitions import Tool
from infra.errors import ForbiddenError, Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from policy.gate import ChatGate
from policy.scope import MemberTx, Scope
from policy.sensitivity import Sensitivity, highest

_NO_MODEL: Notice = {
    "code": "MODEL_NOT_AVAILABLE",
    "message": "You may use none of this preset's models, so it is answered with extracts.",
}
_REPORT_HIDDEN: Notice = {
    "code": "SOURCE_HIDDEN",
    "message": "A result in the mailbox drew on something that is now hidden, and was not used.",
}


@dataclass
class Gatherer:
    services: Services
    lease: Lease
    run: Row
    conversation: Row
    recorder: Recorder
    state: State

    def gather(
        self, scope: Scope, preset: models.Preset, so_far: Answer
    ) -> tuple[Material, list[ChatGate]]:
        """It renders the preset's system prompt in place."""
        services, recorder, state = self.services, self.recorder, self.state
        if state.rounds:
            preset.model, preset.fallbacks = state.model, []
        attached = Attached(services, scope, self.lease, self.run.conversation_id)
        with scope.transaction() as tx:
            said, earlier = recorder.listen(tx), history.recent(tx, self.run)
            chats = services.chats.gates(tx, preset)
            preset.system_prompt = templates.render(tx, preset.system_prompt) if chats else ""
            material = Material(state.asked, recorder.level, [], earlier, wishes=state.wishes)
            if not (chats or preset.extractive) and services.chats.providers(tx):
                material.warnings.append(_NO_MODEL)
            if chats and not self.conversation.search:
                material.tools = self._tools(tx, preset)
            classes = sources.readable_classes(tx, recorder.source_ids)
            remembered = recall.in_force(tx, self.conversation.project_id)
            if (self.conversation.shared_with or self.run.parent_run_id) and not state.rounds:
                # One of them would shut out all with whom the conversation is shared.
                remembered = [row for row in remembered if row.scope != "USER"]
            attached.load(tx)
            if self.run.parent_run_id:
                material.level = self._class_of_sources(classes)
            if state.fired:
                material.reports, hidden = mailbox.reports(tx, self.run)
                material.warnings += [_REPORT_HIDDEN] * bool(hidden)
            if state.rounds:
                material.level = self._class_to_go_on(classes, chats)
                state.rounds[-1].steering = PARAGRAPH.join(
                    filter(None, [state.rounds[-1].steering, said])
                )
                material.followed = tool_loop.followed(tx, state)
        if state.rounds:
            material.notes = [recall.as_note(row) for row in remembered if row.id in classes]
        else:
            self._ask(said, so_far, classes, earlier)
            self._search(scope, preset, chats, attached, material)
            found = material.searches[-1]
            material.notes = recall.relevant(
                remembered, state.asked, found.vector, services.embedder
            )
            carried = [
                replace(passage, sensitivity=classes[passage.version_id])
                for passage in so_far.evidence.values()
                if passage.version_id in classes
            ]
            cited = [passage for report in material.reports for passage in report.passages]
            material.background = carried + cited + attached.passages
        material.pictures, material.late_warnings = attached.pictures(), attached.warnings
        return material, chats

    def _tools(self, tx: MemberTx, preset: models.Preset) -> list[Tool]:
        usable, state = registry.usable(tx), self.state
        tools = registry.offered(usable, preset.tools, state.client_tools)
        tailored = (
            delegating.tailored(tx, tool, self.run, preset, unattended=state.unattended)
            for tool in usable
            if tool.id == delegating.DELEGATE.id
        )
        return [*tools, *filter(None, tailored)]

    def _class_of_sources(self, classes: dict[UUID, Sensitivity]) -> Sensitivity:
        """What a model wrote from them is used whole, so they must all still pass."""
        if classes.keys() != self.recorder.source_ids:
            raise sources.hidden()
        self.recorder.level = highest([self.recorder.level, *classes.values()])
        return self.recorder.level

    def _class_to_go_on(
        self, classes: dict[UUID, Sensitivity], chats: list[ChatGate]
    ) -> Sensitivity:
        level = self._class_of_sources(classes)
        if not (chats and chats[0].admits(level)):
            message = "The model that called the tools may no longer be used for this conversation."
            raise ForbiddenError(message, code="MODEL_NOT_AVAILABLE")
        return level

    def _ask(
        self, said: str, so_far: Answer, classes: dict[UUID, Sensitivity], earlier: list[Earlier]
    ) -> None:
        """Each time that the asker steers, the answer goes on as if to a follow-up question."""
        state = self.state
        if not so_far.content:
            said = f"{state.asked}{PARAGRAPH}{said}".strip()
        elif classes.keys() == self.recorder.source_ids:
            earlier.append(
                Earlier(self.run.id, state.asked, without_markers(so_far.content), classes)
            )
        state.asked = said

    def _search(
        self,
        scope: Scope,
        preset: models.Preset,
        chats: list[ChatGate],
        attached: Attached,
        material: Material,
    ) -> None:
        material.question, conversation = self.state.asked, self.conversation
        query = searching.query_for(
            material.question, material.level, preset.retrieval, conversation.project_id
        )
        query = replace(query, subject_id=conversation.id)
        query = searching.following(query, material.history, self.services.embedder)
        if preset.retrieval.rewrite:
            query = searching.rewritten(scope, query, chats, self.run.id)
        searches = attached.search(query)
        found = self.services.retrieval.query(scope, query)
        material.searches, self.state.trace_id = [*searches, found], found.trace_id
        if conversation.search:
            results.keep(self.lease, found.passages)
