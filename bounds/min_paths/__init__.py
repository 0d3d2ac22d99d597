"""Bounds for min-paths."""
