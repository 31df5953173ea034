"""Runs commands on the operator's host, over SSH."""

import warnings

# Importing asyncssh names DSA, which is never used here. The warnings would break up the JSON log.
warnings.filterwarnings("ignore", "DSA is deprecated", module=r"asyncssh\.")
