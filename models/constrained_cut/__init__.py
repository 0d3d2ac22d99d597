"""The exact methods and the integer program of constrained-cut."""

from .queries import optimal_cuts
from .ranking import RankedLink, rank_links

__all__ = ["RankedLink", "optimal_cuts", "rank_links"]
