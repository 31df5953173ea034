"""Embedding and chat models. The service reaches them through `policy.gate` alone."""
