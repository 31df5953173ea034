"""Accounts and sessions. Every function here takes a transaction from `PolicyService.directory`."""
