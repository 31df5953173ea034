from fastapi import Response
from fastapi.concurrency import run_in_threadpool

from app.contract import models
from app.conversations import store, stream
from app.http.call import Call, Caller
from app.http.routing import Json, Routes
from app.presets.store import Stored
from app.protocols import asking, preset_names
from app.protocols.openai import messages, parameters
from app.protocols.openai.completions import Completion
from app.protocols.openai.errors import OpenAiRoute
from policy.sensitivity import Sensitivity, highest

# Longer than the service waits when it stops. An answer that outlasts that then breaks off,
# whereas a stream that was closed properly would pass for a whole answer.
_GRACE_SECONDS = 3600

routes = Routes(OpenAiRoute)


def _model(name: str, preset: Stored) -> Json:
    return {
        "id": name,
        "object": "model",
        "created": int(preset.created_at.timestamp()) if preset.created_at else 0,
        "owned_by": "citewell",
        "name": f"Default ({preset.name})" if name == preset_names.DEFAULT else preset.name,
        "description": preset.shown().description,
        "preset_id": preset.id,
    }


@routes.operation("listOpenAiModels")
def list_models(call: Caller) -> Json:
    with call.transaction() as tx:
        return {"object": "list", "data": [_model(*one) for one in preset_names.listed(tx).items()]}


@routes.operation("getOpenAiModel")
def get_model(call: Caller, model: str) -> Json:
    with call.transaction() as tx:
        return _model(model, preset_names.access(tx, model))


@routes.operation("createChatCompletion")
async def create_completion(call: Caller, body: models.OpenAiChatRequest) -> Json | Response:
    completion = await run_in_threadpool(_begin, call, body)
    if body.stream:
        return stream.event_source(completion.streamed(), _GRACE_SECONDS)
    return await completion.whole()


def _begin(call: Call, body: models.OpenAiChatRequest) -> Completion:
    parameters.check(body)
    text, wishes = messages.question(body.messages), messages.wishes(body.messages)
    with call.transaction() as tx:
        preset = asking.preset_named(tx, "model", body.model)
        locked = preset.shown().locked
        earlier, level = messages.transcript(tx, body.messages, wishes)
        question = asking.Question(
            "openai",
            text,
            preset,
            earlier,
            wishes,
            # Front ends send a temperature unasked, which must not shut them out of a preset.
            None if locked else parameters.sampling(body),
            highest([level, Sensitivity(body.sensitivity or level)]),
        )
        run_id = call.write(tx, body, lambda: asking.begin(tx, call, question))
        if call.replayed:
            run_id = asking.resume(tx, call, run_id, question)
        run = store.load_run(tx, run_id)
    return Completion(call, body, run, parameters.ignored(body, locked=locked))
