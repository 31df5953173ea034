"""Backups, restoring them, and exports of one workspace."""
