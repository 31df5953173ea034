"""Turns passages and queries into the terms that keyword search matches."""

from retrieval.analysis.language import UNDETERMINED, detect_language
from retrieval.analysis.query import QueryTerm, query_terms
from retrieval.analysis.terms import index_terms

ANALYSIS_VERSION = 2
"""Terms are stored: raise this whenever any passage would be indexed by other terms."""

__all__ = [
    "ANALYSIS_VERSION",
    "UNDETERMINED",
    "QueryTerm",
    "detect_language",
    "index_terms",
    "query_terms",
]
