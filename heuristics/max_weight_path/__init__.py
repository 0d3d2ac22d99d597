"""Heuristics for max-weight-path, and the bounds that they share with the exact method."""

from ...bounds.max_weight_path.pseudo_weights import pseudo_weights

__all__ = ["pseudo_weights"]
