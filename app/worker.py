"""Assembles the worker: ingestion, runs, tools and evaluations."""

import os
import signal
from functools import partial
from uuid import UUID

from app.conversations import redaction as conversations
from app.conversations.answering import Answering
from app.delegation.reporting import Report
from app.evaluations import redaction as evaluations
from app.evaluations.running import Evaluate
from app.identity.mail import MailInvitation, MailSignInLink
from app.memory.proposing import Propose
from app.retention import sweep
from app.retention.settings import RetentionSettings
from app.services import Services
from app.settings import Settings, load
from app.tools.approvals import Expire
from app.tools.discovery import Describe
from app.tools.executing import CallTool
from app.webhooks.delivery import Deliver
from app.webhooks.events import announce
from app.workspaces.deletion import PurgeWorkspace
from ingestion.jobs.lease import Handler
from ingestion.jobs.queue import Queue
from ingestion.jobs.runner import JobRunner
from ingestion.jobs.worker import work
from ingestion.parsing import Parsers
from ingestion.pipeline import Ingest
from ingestion.purge import Purge
from ingestion.reindexing import Reindex
from policy.identity import sessions
from policy.scope import TenantTx

_EVALUATION_THREADS = 2
_TOOL_THREADS = 32
_DELIVERY_THREADS = 8


def _tidy(services: Services) -> None:
    services.rate_limiter.forget_idle()
    with services.policy.directory() as tx:
        sessions.forget_expired(tx)
    sweep.schedule(services.policy, services.jobs)


def _erase_answers_from(tx: TenantTx, version_ids: list[UUID]) -> None:
    conversations.erase_answers_from(tx, version_ids)
    evaluations.erase_answers_from(tx, version_ids)


def serve(settings: Settings) -> None:
    """Until SIGTERM or SIGINT."""
    threads = {
        Queue.INGESTION: settings.ingestion_threads,
        Queue.RUNS: settings.run_threads,
        Queue.TOOLS: _TOOL_THREADS,
        Queue.EVALUATIONS: _EVALUATION_THREADS,
        Queue.DELIVERIES: _DELIVERY_THREADS,
    }
    services = Services(settings, most_waiting=sum(threads.values()))
    parsers = Parsers(
        settings.parser_memory_bytes, settings.parser_stall_seconds, settings.parser_max_seconds
    )
    patience = settings.tool_timeout_seconds
    page_parsers = Parsers(settings.parser_memory_bytes, patience, patience)
    reindex = Reindex(services.models, services.jobs)
    handlers: list[Handler] = [
        Ingest(services.storage, parsers, services.models, services.jobs, announce),
        reindex,
        PurgeWorkspace(services.policy, services.storage),
        Deliver(services),
        Purge(services.storage, _erase_answers_from),
        services.uploads,
        Answering(services),
        CallTool(services, page_parsers),
        Expire(services.jobs),
        Report(services.jobs),
        Describe(services),
        Propose(services),
        Evaluate(services),
        MailInvitation(services),
        MailSignInLink(services),
        sweep.Sweep(services.policy, load(RetentionSettings)),
    ]
    runner = JobRunner(services.policy, handlers, threads, settings.job_lease_seconds)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: runner.stopping.set())
    reindex.check_every_workspace(services.policy)
    work(
        runner,
        services.open_broker,
        services.dispatcher,
        partial(_tidy, services),
        settings.drain_seconds,
    )
    parsers.close()
    page_parsers.close()
    # Threads inside a parser or a model cannot be stopped. Their jobs have been handed back.
    os._exit(0)
