"""HTTP API, command line, worker entry and migrations."""

import os

# Our arrays are small and our threads many. A pool inside NumPy would only spin against them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
