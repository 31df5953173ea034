from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from policy.audit.tables import audit_events

routes = Routes()


@routes.operation("listAuditEvents")
def list_audit_events(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, tx.select(audit_events))
