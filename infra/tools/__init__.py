"""Clients for tools outside the service. Every request goes through the egress guard."""
