"""One workspace, as an archive for other software."""
