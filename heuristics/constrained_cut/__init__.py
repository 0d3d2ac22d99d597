"""Heuristics for constrained-cut. Bhandari and Short's are in collapse.py."""

from .listing import closure_cuts, disjoint_pairs, revival_cuts

__all__ = ["closure_cuts", "disjoint_pairs", "revival_cuts"]
