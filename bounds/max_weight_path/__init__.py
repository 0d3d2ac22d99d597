"""Bounds for max-weight-path."""
