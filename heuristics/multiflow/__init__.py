"""Heuristics for multiflow. Schiff's is in balanced_dinic.py."""

from .balanced_dinic import dinic_paths
from .balancing import balance

__all__ = ["balance", "dinic_paths"]
