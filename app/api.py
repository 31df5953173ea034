"""Assembles the HTTP application."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio.to_thread
from fastapi import FastAPI

from app.attachments import routes as attachments
from app.audit import routes as audit
from app.contract.pages import add_contract_pages
from app.conversations import routes as conversations
from app.conversations import run_routes as runs
from app.delegation import routes as mailbox
from app.documents import path_routes as paths
from app.documents import routes as documents
from app.documents import upload_routes as uploads
from app.evaluations import routes as evaluations
from app.feedback import routes as feedback
from app.health import routes as health
from app.http.errors import Envelope, add_error_handlers
from app.identity import account_routes as account
from app.identity import sign_in_routes as sign_in
from app.instance_admin import routes as instance
from app.live.routes import add_socket
from app.members import explain
from app.members import routes as members
from app.memory import routes as memory
from app.presets import routes as presets
from app.projects import routes as projects
from app.protocols.dify import routes as dify
from app.protocols.mcp import routes as mcp
from app.protocols.openai import routes as openai
from app.providers import instance_routes as instance_providers
from app.providers import routes as providers
from app.providers import usage_routes as usage
from app.saved_searches import routes as saved_searches
from app.search import routes as search
from app.services import Services
from app.sharing import routes as sharing
from app.tools import routes as tools
from app.tools import run_routes as tool_runs
from app.web.pages import add_web_app
from app.webhooks import routes as webhooks
from app.workspaces import routes as workspaces
from infra.notifications import Listener

_REQUEST_THREADS = 128

ROUTERS = [
    feature.routes.router
    for feature in (
        search,
        health,
        sign_in,
        account,
        instance,
        workspaces,
        members,
        explain,
        projects,
        uploads,
        documents,
        paths,
        runs,
        conversations,
        sharing,
        mailbox,
        attachments,
        feedback,
        saved_searches,
        memory,
        tools,
        tool_runs,
        presets,
        providers,
        instance_providers,
        usage,
        evaluations,
        webhooks,
        audit,
        openai,
        mcp,
        dify,
    )
]


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    anyio.to_thread.current_default_thread_limiter().total_tokens = _REQUEST_THREADS
    listening = asyncio.create_task(app.state.listener.listen_forever())
    yield
    listening.cancel()


def create_app(services: Services) -> FastAPI:
    app = FastAPI(
        lifespan=_lifespan,
        openapi_url=None,
        redirect_slashes=False,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.services = services
    app.state.listener = Listener(services.database_url)
    # An included router builds each route a second time, and is slower to search.
    app.router.routes += [route for router in ROUTERS for route in router.routes]
    add_socket(app)
    add_contract_pages(app)
    add_web_app(app)
    add_error_handlers(app)
    app.add_middleware(Envelope)
    return app
