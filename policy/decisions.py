"""Every decision of the policy, as a pure function of facts. Reasons are stable."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Protocol

from infra.errors import ForbiddenError
from policy.principals import Principal, PrincipalKind
from policy.roles import ACTIONS, Action, Role
from policy.sensitivity import Sensitivity


class Effect(StrEnum):
    ALLOW = "ALLOW"
    DENY = "DENY"
    NEEDS_APPROVAL = "NEEDS_APPROVAL"


@dataclass(frozen=True)
class Decision:
    effect: Effect
    reason: str
    message: str

    @property
    def allowed(self) -> bool:
        return self.effect is Effect.ALLOW

    def enforce(self) -> None:
        if not self.allowed:
            raise ForbiddenError(self.message, reason=self.reason)


ALLOW = Decision(Effect.ALLOW, "ALLOWED", "Allowed.")


def deny(reason: str, message: str) -> Decision:
    return Decision(Effect.DENY, reason, message)


@dataclass(frozen=True)
class AuthorizationRequest:
    action: Action
    project_role: Role | None = None
    """The caller's role in the project that the action touches, if it has one."""
    sensitivity: Sensitivity | None = None
    """The class of the data touched, or the clearance being given or taken away."""
    granted_role: Role | None = None
    """The role being given or taken away."""


class AuthorizationService(Protocol):
    def authorize(self, request: AuthorizationRequest) -> Decision: ...


def decide(role: Role, clearance: Sensitivity, request: AuthorizationRequest) -> Decision:
    action = request.action
    if action not in ACTIONS[role]:
        return deny("ROLE_LACKS_ACTION", f"The role {role} does not allow {action}.")
    if request.project_role and action not in ACTIONS[request.project_role]:
        message = f"The project role {request.project_role} does not allow {action}."
        return deny("PROJECT_ROLE_LACKS_ACTION", message)
    if request.granted_role and not ACTIONS[request.granted_role] <= ACTIONS[role]:
        return deny("ROLE_ABOVE_OWN", f"The role {request.granted_role} is above {role}.")
    if request.sensitivity and not clearance.covers(request.sensitivity):
        message = f"{request.sensitivity} is above the clearance {clearance}."
        return deny("ABOVE_CLEARANCE", message)
    return ALLOW


def decide_outside_workspace(
    principal: Principal, action: Action, *, users_create_workspaces: bool
) -> Decision:
    if principal.kind is PrincipalKind.SERVICE:
        return deny("SERVICE_BOUND_TO_WORKSPACE", "An API key works in its own workspace alone.")
    if (
        principal.kind is PrincipalKind.ADMINISTRATOR
        or action is Action.ACCOUNT_MANAGE
        or (action is Action.WORKSPACE_CREATE and users_create_workspaces)
    ):
        return ALLOW
    return deny("NOT_ADMINISTRATOR", "Only the instance administrator may do this.")


def actions_outside_workspace(
    principal: Principal, *, users_create_workspaces: bool
) -> list[Action]:
    return [
        action
        for action in (Action.ACCOUNT_MANAGE, Action.WORKSPACE_CREATE, Action.INSTANCE_MANAGE)
        if decide_outside_workspace(
            principal, action, users_create_workspaces=users_create_workspaces
        ).allowed
    ]


def decide_provider_call(ceiling: Sensitivity, payload: Sensitivity) -> Decision:
    if ceiling.covers(payload):
        return ALLOW
    message = f"{payload} data may not go to a provider whose ceiling is {ceiling}."
    return deny("ABOVE_PROVIDER_CEILING", message)


def decide_model_use(
    role: Role,
    groups: Collection[str],
    rules: Sequence[Mapping[str, Any]],
    model: str,
    lacks_own_key: bool,
) -> Decision:
    """The rules that name the model apply, or failing any, those that name none."""
    named = [rule for rule in rules if rule["model"] == model]
    applying = named or [rule for rule in rules if rule["model"] is None]
    if applying and not any(role in r["roles"] or set(groups) & set(r["groups"]) for r in applying):
        return deny("MODEL_NOT_ALLOWED", "Your role and groups may not use this model.")
    if lacks_own_key:
        return deny("OWN_KEY_REQUIRED", "This provider needs a key of your own.")
    return ALLOW
