"""Heuristics for max-weight-path. Sung and Park's is in iterative_bound.py."""

from ...bounds.max_weight_path.pseudo_weights import pseudo_weights

__all__ = ["pseudo_weights"]
