"""The worker process: ingestion and runs."""

import os
import signal
import sys
from functools import partial

from app.conversations.answering import Answering
from app.conversations.redaction import erase_answers_from
from app.identity.mail import MailInvitation, MailSignInLink
from app.services import Services, chat_gate
from app.settings import load_settings
from infra.errors import StartupError
from infra.logs import configure_logging
from ingestion.jobs.lease import Handler
from ingestion.jobs.queue import Queue
from ingestion.jobs.runner import JobRunner
from ingestion.jobs.worker import work
from ingestion.pipeline import Ingest
from ingestion.purge import Purge
from policy.identity import sessions

_DELIVERY_THREADS = 8


def _tidy(services: Services) -> None:
    services.rate_limiter.forget_idle()
    with services.policy.directory() as tx:
        sessions.forget_expired(tx)


def main() -> None:
    configure_logging("worker")
    try:
        settings = load_settings()
        services = Services(settings)
    except StartupError as error:
        sys.exit(str(error))
    handlers: list[Handler] = [
        Ingest(services.storage, services.embedder, services.jobs),
        Purge(services.storage, erase_answers_from),
        services.uploads,
        Answering(
            services.policy,
            services.retrieval,
            services.embedder,
            chat_gate(settings, services.quotas),
        ),
        MailInvitation(services),
        MailSignInLink(services),
    ]
    runner = JobRunner(services.policy, handlers, settings.job_lease_seconds)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: runner.stopping.set())
    threads = {
        Queue.INGESTION: settings.ingestion_threads,
        Queue.RUNS: settings.run_threads,
        Queue.DELIVERIES: _DELIVERY_THREADS,
    }
    work(
        runner,
        services.open_broker,
        services.dispatcher,
        threads,
        settings.job_lease_seconds,
        partial(_tidy, services),
    )
    # Threads inside a parser or a model cannot be stopped. Their jobs have been handed back.
    os._exit(0)


if __name__ == "__main__":
    main()
