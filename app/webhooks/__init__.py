"""Signed notices of ended jobs, sent to URLs that a workspace chooses."""
