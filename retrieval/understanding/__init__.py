"""Reads a question as its asker meant it: misspellings, acronyms, quoted phrases and editions.

Whatever is learnt from the index is learnt from passages that the asker's query may return, so
that no correction, and no lack of one, tells of a hidden document.
"""

from retrieval.understanding.restating import Restatement, restate

__all__ = ["Restatement", "restate"]
