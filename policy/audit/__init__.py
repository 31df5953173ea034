"""The audit log. Events hold ids, codes and counts, never the text of a document or question."""

from policy.audit.recording import record

__all__ = ["record"]
