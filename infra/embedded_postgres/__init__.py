"""A private Postgres server with pgvector, and the means to run processes that leave no trace."""

from infra.embedded_postgres.server import EmbeddedPostgres

__all__ = ["EmbeddedPostgres"]
