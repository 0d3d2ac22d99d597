"""Bounds for constrained-cut."""
