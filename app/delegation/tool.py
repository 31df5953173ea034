"""The tool through which a model hands a task to another preset."""

from collections import Counter
from dataclasses import replace

from app.contract import models
from app.delegation import tree
from app.presets import store as presets
from app.tools.definitions import Tool, built_in, text
from infra.schema import Row
from policy.scope import MemberTx

MOST_DEPTH = 2

DELEGATE = built_in(
    221,
    "delegate",
    "Hand a task to another assistant, which sees nothing but the task, and get its answer.",
    ["preset", "task"],
    preset=text(300),
    task=text(16_000),
    background={
        "type": "boolean",
        "description": "Do not wait. The user gets the answer later, and you do not.",
    },
)


def choices(tx: MemberTx, preset: models.Preset) -> dict[str, models.Preset]:
    """Those of its delegates that still exist, each under a name of its own."""
    wanted, seen, named = set(preset.delegates), Counter[str](), {}
    for stored in presets.listed(tx) if wanted else ():
        if stored.id in wanted:
            label = stored.name
            while label in named:
                seen[stored.name] += 1
                label = f"{stored.name} ({seen[stored.name] + 1})"
            named[label] = stored.shown()
    return named


def depth_of(tx: MemberTx, run: Row) -> int:
    return int(tree.child(tx, run.id).depth) if run.parent_run_id else 0


def has_mailbox(run: Row, *, unattended: bool) -> bool:
    return not (run.parent_run_id or unattended)


def tailored(
    tx: MemberTx, tool: Tool, run: Row, preset: models.Preset, *, unattended: bool
) -> Tool | None:
    """As this run's model is offered it."""
    named = choices(tx, preset)
    if not named or depth_of(tx, run) >= MOST_DEPTH:
        return None
    schema = tool.definition["input_schema"]
    fields = {**schema["properties"], "preset": {"type": "string", "enum": list(named)}}
    if not has_mailbox(run, unattended=unattended):
        del fields["background"]
    listed = [f"- {name}: {one.description}".rstrip(": ") for name, one in named.items()]
    own = {
        "description": "\n".join([tool.definition["description"], *listed]),
        "input_schema": {**schema, "properties": fields},
    }
    return replace(tool, definition=tool.definition | own)
