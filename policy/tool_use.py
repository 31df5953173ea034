"""Whether a call to a tool may run, and whose approval it needs."""

from collections.abc import Collection
from dataclasses import dataclass
from enum import StrEnum

from policy.decisions import ALLOW, AuthorizationRequest, Decision, Effect, decide, deny
from policy.roles import Action, Role
from policy.sensitivity import Sensitivity


class Risk(StrEnum):
    READ = "READ"
    WRITE = "WRITE"
    CONSEQUENTIAL = "CONSEQUENTIAL"


@dataclass(frozen=True)
class ToolTerms:
    enabled: bool
    risk: Risk
    roles: Collection[str]
    ceiling: Sensitivity
    output_class: Sensitivity
    reaches_outside: bool
    trusted: bool


CONSEQUENTIAL = Decision(
    Effect.NEEDS_APPROVAL, "CONSEQUENTIAL", "The tool is consequential, so an admin must approve."
)
EXPOSED = Decision(
    Effect.NEEDS_APPROVAL,
    "SENDS_DATA_OUTSIDE",
    "Documents, memories or tool output have entered the conversation, and this sends data out.",
)
WRITES = Decision(Effect.NEEDS_APPROVAL, "WRITES", "The tool changes something.")


def decide_tool_call(
    role: Role,
    clearance: Sensitivity,
    tool: ToolTerms,
    payload: Sensitivity = Sensitivity.PUBLIC,
    *,
    exposed: bool = False,
    remembered: bool = False,
) -> Decision:
    """`exposed` means that text which someone else wrote may have shaped the input."""
    by_role = decide(
        role, clearance, AuthorizationRequest(Action.TOOL_USE, None, tool.output_class)
    )
    if not by_role.allowed:
        return by_role
    if not tool.enabled:
        return deny("TOOL_DISABLED", "The tool is switched off.")
    if role not in tool.roles:
        return deny("ROLE_LACKS_TOOL", f"The role {role} may not call this tool.")
    if not tool.ceiling.covers(payload):
        message = f"{payload} data may not go to a tool whose ceiling is {tool.ceiling}."
        return deny("ABOVE_TOOL_CEILING", message)
    if tool.risk is Risk.CONSEQUENTIAL:
        return CONSEQUENTIAL
    if exposed and tool.reaches_outside and not tool.trusted:
        return EXPOSED
    return WRITES if tool.risk is Risk.WRITE and not remembered else ALLOW


def decide_approver(
    needed: str, role: Role, *, is_requester: bool, second_person: bool
) -> Decision:
    """`needed` is the reason of the decision that asked for approval."""
    if needed != CONSEQUENTIAL.reason:
        return ALLOW if is_requester else deny("NOT_THE_REQUESTER", "Only its requester decides.")
    if second_person and is_requester:
        return deny("SECOND_PERSON_REQUIRED", "Another admin must approve this call.")
    return decide(role, Sensitivity.PUBLIC, AuthorizationRequest(Action.TOOL_APPROVE))
