"""Heuristics for min-paths. Pieńkosz's are in two_phase.py."""

from .dijkstra import best_path

__all__ = ["best_path"]
