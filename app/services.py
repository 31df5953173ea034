"""Builds the parts that the API and the worker share, from the settings."""

from collections.abc import Callable
from datetime import timedelta
from functools import partial
from typing import TYPE_CHECKING

from pydantic import SecretStr

from app import local_models
from app.cluster.connecting import service_url
from app.health.readiness import Readiness
from app.instance import admin_token, secret_key
from app.providers.catalogue import Catalogue
from app.settings import Settings, load
from infra.broker import DramatiqDispatcher, open_broker, ping
from infra.egress.rules import EgressRules
from infra.egress.transport import GuardedTransport
from infra.errors import StartupError
from infra.mail import Mailer
from infra.models.embedding import EmbeddingModel
from infra.models.local.cross_encoder import LocalReranker
from infra.models.local.embedding import LocalEmbeddingModel
from infra.models.remote_embedding import RemoteEmbeddingModel
from infra.models.reranking import RemoteReranker, Reranker
from infra.oidc.settings import OidcSettings
from infra.remote.settings import SshSettings
from infra.storage import open_storage
from ingestion.jobs.queue import Jobs
from ingestion.library import Library
from ingestion.pages.viewer import PageViewer
from ingestion.uploads import Uploads
from policy.gate import EmbeddingGate, RerankGate
from policy.identity.sign_in import SignIn
from policy.quotas import Quotas
from policy.rate_limits import RateLimiter
from policy.service import PolicyService
from retrieval.models import SearchModels
from retrieval.query import RetrievalService
from retrieval.search import MOST_WAITING, HybridSearch

if TYPE_CHECKING:
    from infra.oidc.provider import OidcProvider

_TOOL_BYTES = 8 * 2**20


class Services:
    def __init__(
        self, settings: Settings, *, keep_plans: bool = False, most_waiting: int = MOST_WAITING
    ) -> None:
        """`most_waiting` is how many searches may wait for a model at once."""
        if settings.database_url is None:
            raise StartupError("No database is set. Start Citewell with `citewell serve`.")
        self.settings = settings
        pool_url, direct_url = (
            settings.database_url.get_secret_value(),
            settings.database_listen_url,
        )
        self.database_url = service_url(settings, _revealed(direct_url)) if direct_url else pool_url
        """For LISTEN, which does not work through a pooler."""
        self.secret_key = secret_key(settings)
        self.oidc = _identity_provider()
        self.policy = PolicyService(
            pool_url,
            settings.database_pool_size,
            admin_token(settings),
            self.secret_key,
            self.oidc.verify_bearer if self.oidc else None,
            keep_plans=keep_plans,
        )
        local_accounts = (
            not self.oidc if settings.local_accounts is None else settings.local_accounts
        )
        self.sign_in = SignIn(self.policy, timedelta(hours=settings.session_hours), local_accounts)
        self.mailer = _mailer(settings)
        self.rate_limiter = RateLimiter(self.policy, settings.rate_limits == "on")
        self.quotas = Quotas(settings.storage_quota_bytes, settings.monthly_token_quota)
        self.open_broker = partial(open_broker, self.database_url, _revealed(settings.broker_url))
        if self.policy.is_pooled and not (settings.broker_url or direct_url):
            raise StartupError(
                "The database is behind a pooler, where it cannot serve as the queue. "
                "Set CITEWELL_BROKER_URL or CITEWELL_DATABASE_LISTEN_URL."
            )
        broker = self.open_broker()
        self.dispatcher = DramatiqDispatcher(broker)
        self.jobs = Jobs(self.dispatcher)
        self.storage = open_storage(
            settings.storage_url, settings.data_dir / "objects", self.secret_key
        )
        probes: dict[str, Callable[[], object]] = {"database": self.policy.check_database}
        if settings.ready_needs == "all":
            probes["broker"] = partial(ping, broker)
            probes["file store"] = partial(self.storage.head, "ready")
        self.readiness = Readiness(probes)
        self.uploads = Uploads(self.storage, self.jobs, self.quotas, settings.max_file_bytes)
        self.library = Library(self.jobs, self.quotas)
        self.pages = PageViewer(self.storage, settings.parser_memory_bytes)
        self.models = _search_models(settings, self.quotas)
        self.embedder = self.models.embedder
        self.egress = EgressRules.parse(settings.egress_allow)
        self.tool_transport = GuardedTransport(
            self.egress, settings.tool_timeout_seconds, _TOOL_BYTES
        )
        self.ssh = load(SshSettings)
        self.chats = Catalogue(settings, self.policy, self.secret_key, self.quotas, self.egress)
        self.retrieval: RetrievalService = HybridSearch(self.models, most_waiting)


def _revealed(secret: SecretStr | None) -> str | None:
    return secret.get_secret_value() if secret else None


def _identity_provider() -> "OidcProvider | None":
    settings = load(OidcSettings)
    if not settings.issuer:
        return None
    from infra.oidc.provider import OidcProvider

    return OidcProvider(settings)


def _mailer(settings: Settings) -> Mailer | None:
    url = _revealed(settings.smtp_url)
    return Mailer(url, settings.mail_from) if url and settings.mail_from else None


def _search_models(settings: Settings, quotas: Quotas) -> SearchModels:
    def embedding(model: EmbeddingModel) -> EmbeddingGate:
        ceiling, timeout = settings.embedding_max_sensitivity, settings.embedding_timeout_seconds
        return EmbeddingGate(model, ceiling, quotas, timeout)

    def reranking(model: Reranker) -> RerankGate:
        return RerankGate(model, settings.rerank_max_sensitivity, quotas)

    named = _reranker(settings)
    # An operator's cross-encoder judges evidence too, if its scores have thresholds.
    judge = named if named and named.thresholds else LocalReranker(local_models.cross_encoder())
    return SearchModels(
        embedder=embedding(_embedding_model(settings)),
        multilingual=embedding(LocalEmbeddingModel(local_models.multilingual(settings))),
        cross_encoder=reranking(judge),
        reranker=reranking(named) if named else None,
    )


def _embedding_model(settings: Settings) -> EmbeddingModel:
    if stored := local_models.embedder(settings):
        return LocalEmbeddingModel(stored)
    return RemoteEmbeddingModel(
        str(settings.embedding_base_url),
        str(settings.embedding_model),
        _revealed(settings.embedding_api_key),
        settings.embedding_window_tokens,
    )


def _reranker(settings: Settings) -> Reranker | None:
    if stored := local_models.reranker(settings):
        return LocalReranker(stored)
    if not settings.rerank_base_url:
        return None
    return RemoteReranker(
        str(settings.rerank_base_url),
        str(settings.rerank_model),
        _revealed(settings.rerank_api_key),
        settings.rerank_timeout_seconds,
    )
