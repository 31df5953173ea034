"""Conversations that their author has opened to a project."""
