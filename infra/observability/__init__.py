"""Log lines, metrics and traces. They hold ids, codes and numbers, never content or secrets."""
