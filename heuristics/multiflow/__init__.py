"""Heuristics for multiflow, and the path LP that they share with the exact method."""

from .balancing import balance
from ...reductions.multiflow.alone import dinic_paths

__all__ = ["balance", "dinic_paths"]
