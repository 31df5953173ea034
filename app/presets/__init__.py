"""Presets: named settings for answering."""
