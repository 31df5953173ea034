"""Searches and their traces."""
