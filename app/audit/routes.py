from fastapi.responses import StreamingResponse

from app.audit.export import export
from app.audit.filters import Filtered
from app.audit.logs import log_of
from app.audit.verifying import verify_all, verify_one
from app.contract import models
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes

routes = Routes()


@routes.operation("listAuditEvents")
@routes.operation("listInstanceAuditEvents")
def list_audit_events(call: Caller, page: Paging, filters: Filtered) -> Json:
    with log_of(call).transaction() as tx:
        return page.of(tx, filters.select(tx))


@routes.operation("exportAuditEvents")
@routes.operation("exportInstanceAuditEvents")
def export_audit_events(call: Caller, filters: Filtered) -> StreamingResponse:
    return export(call, filters)


@routes.operation("verifyAuditEvents")
@routes.operation("verifyInstanceAuditEvents")
def verify_audit_events(call: Caller, body: models.AuditVerificationRequest) -> Json:
    return verify_one(call, body)


@routes.operation("verifyAuditLogs")
def verify_audit_logs(call: Caller, body: models.AuditLogsVerificationRequest) -> Json:
    return verify_all(call, body)
