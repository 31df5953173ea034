"""Verifies one log or all of them for a caller, and records that it was done."""

from collections import defaultdict
from dataclasses import asdict
from uuid import UUID

from app.audit.logs import log_of, record_use
from app.contract import models
from app.http import guard
from app.http.call import Call
from app.http.routing import Json
from policy.audit.findings import Findings
from policy.audit.macs import Head
from policy.audit.reading import created_workspaces
from policy.audit.verification import verify
from policy.scope import INSTANCE


def verify_one(call: Call, request: models.AuditVerificationRequest) -> Json:
    found = verify(log_of(call), _heads(request.checkpoint or []))
    _conclude(call, [found])
    return _view(found)


def verify_all(call: Call, request: models.AuditLogsVerificationRequest) -> Json:
    policy = call.services.policy
    checkpoints: defaultdict[UUID, list[Head]] = defaultdict(list)
    for log in request.logs or []:
        checkpoints[log.workspace_id] += _heads(log.checkpoint)
    # Taking a workspace's row away must not take its log out of the check.
    ids = {INSTANCE, *policy.workspace_ids(), *created_workspaces(call.instance), *checkpoints}
    found = [verify(policy.tenant(log_id), checkpoints[log_id]) for log_id in sorted(ids)]
    _conclude(call, found)
    return {"intact": all(log.intact for log in found), "logs": [_view(log) for log in found]}


def _heads(checkpoint: list[models.AuditHead]) -> list[Head]:
    return [Head(head.lane, head.position, head.mac) for head in checkpoint]


def _conclude(call: Call, found: list[Findings]) -> None:
    # A long verification can outlast the caller's rights.
    with log_of(guard.admit(call.request, call.operation)).transaction() as tx:
        record_use(
            call,
            tx,
            event_count=sum(log.event_count for log in found),
            problem_count=sum(log.problem_count for log in found),
        )


def _view(found: Findings) -> Json:
    return {**asdict(found), "intact": found.intact}
