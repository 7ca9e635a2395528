"""Scatter search over schedules, and the parent-node neighbourhood."""
