"""System prompts. A template has variables and conditions, and nothing that can loop or grow."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from jinja2 import TemplateError, TemplateSyntaxError, nodes
from jinja2.sandbox import ImmutableSandboxedEnvironment

from infra.errors import InvalidInputError
from infra.text import storable
from policy import workspaces
from policy.scope import MemberTx
from policy.tables import principals

_VARIABLES = {"date", "weekday", "workspace.name", "user.name", "user.role"}
_FILTERS = {"upper", "lower", "title", "trim"}
_ALLOWED = (
    *(nodes.Template, nodes.Output, nodes.TemplateData, nodes.Const, nodes.List, nodes.Tuple),
    *(nodes.If, nodes.CondExpr, nodes.Compare, nodes.Operand, nodes.And, nodes.Or, nodes.Not),
)
_MOST_DEPTH = 16
_SANDBOX = ImmutableSandboxedEnvironment(trim_blocks=True, lstrip_blocks=True)


def check(template: str) -> None:
    try:
        _check(_SANDBOX.parse(template), 0)
        _SANDBOX.from_string(template).render(_values("", "", ""))
    except TemplateSyntaxError as error:
        raise _refusal(error.lineno, error.message or "is not a template") from None
    except (RecursionError, SyntaxError, TemplateError, TypeError, ValueError):
        raise _refusal(1, "is nested too deeply, or compares unlike things") from None


def _check(node: nodes.Node, depth: int) -> None:
    if depth > _MOST_DEPTH:
        raise _refusal(node.lineno, "is nested too deeply")
    if isinstance(node, nodes.Name | nodes.Getattr):
        if _path(node) not in _VARIABLES:
            raise _refusal(node.lineno, f"the variables are {', '.join(sorted(_VARIABLES))}")
        return
    is_filter = isinstance(node, nodes.Filter) and node.name in _FILTERS
    if not (is_filter or isinstance(node, _ALLOWED)):
        filters = ", ".join(sorted(_FILTERS))
        raise _refusal(node.lineno, f"use only variables, conditions and the filters {filters}")
    for child in node.iter_child_nodes():
        _check(child, depth + 1)


def _path(node: nodes.Node) -> str:
    if isinstance(node, nodes.Getattr):
        return f"{_path(node.node)}.{node.attr}"
    return node.name if isinstance(node, nodes.Name) else "?"


def _refusal(line: int, problem: str) -> InvalidInputError:
    return InvalidInputError.at("system_prompt", f"line {line}: {problem}")


def _values(workspace: str, user: str, role: str) -> Mapping[str, Any]:
    now = datetime.now(UTC)
    return {
        "date": now.date().isoformat(),
        "weekday": f"{now:%A}",
        "workspace": {"name": workspace},
        "user": {"name": user, "role": role},
    }


def render(tx: MemberTx, template: str) -> str:
    """`template` has passed `check`."""
    if "{" not in template:
        return template
    user = tx.execute(principals.select().where(principals.c.id == tx.scope.principal.id)).first()
    values = _values(workspaces.load(tx).name, user.name if user else "", tx.scope.role.value)
    try:
        return storable(_SANDBOX.from_string(template).render(values))
    except (TemplateError, TypeError, ValueError):
        raise _refusal(1, "compares unlike things") from None
