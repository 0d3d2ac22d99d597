"""Bounds for multiflow."""
