"""Proven bounds. Each module opens with the reason why its bound holds."""
