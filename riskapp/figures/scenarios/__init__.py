"""Scenarios as sentences, tables, charts and diagrams."""
