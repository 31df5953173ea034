from datetime import UTC, date, datetime

import sqlalchemy as sa

from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from infra.errors import InvalidInputError
from infra.schema import Row
from policy import usage
from policy.roles import Action
from policy.tables import workspaces

routes = Routes()

_USUAL_DAYS, _MOST_DAYS = 30, 366
_TABLES = {
    "by_day": ["day"],
    "by_user": ["principal_id"],
    "by_model": ["model"],
    "by_day_and_user": ["day", "principal_id"],
}


def _period(since: date | None, until: date | None) -> tuple[date, date]:
    until = until or datetime.now(UTC).date()
    since = since or date.fromordinal(max(1, until.toordinal() - _USUAL_DAYS + 1))
    if not 0 <= (until - since).days < _MOST_DAYS:
        raise InvalidInputError.at("since", f"must be within the {_MOST_DAYS} days up to `until`")
    return since, until


@routes.operation("getUsage")
def get_usage(call: Caller, since: date | None = None, until: date | None = None) -> Json:
    period = _period(since, until)
    only = None if call.scope.may(Action.QUOTA_READ) else call.principal.id
    with call.transaction() as tx:
        tables = {name: usage.totals(tx, *period, by, only) for name, by in _TABLES.items()}
        return {"total": usage.totals(tx, *period, only=only)[0], **tables}


@routes.operation("getInstanceUsage")
def get_instance_usage(
    call: Caller, page: Paging, since: date | None = None, until: date | None = None
) -> Json:
    period = _period(since, until)
    with call.directory() as tx:

        def used_by(workspace: Row) -> Json:
            with tx.visiting(call.services.policy.tenant(workspace.id)) as inside:
                [total] = usage.totals(inside, *period)
            return {"workspace_id": workspace.id, "name": workspace.name, **total}

        return page.of(tx, sa.select(workspaces), used_by)
