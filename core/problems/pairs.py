"""Pairs of nodes with an amount each, in the shapes in which Python programs hold them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..errors import InputError


def pair_rows(pairs: Any, what: str) -> list[Any]:
    """The rows of a list, an array or a DataFrame, or the items of a mapping or Series keyed by pairs."""
    if hasattr(pairs, "itertuples"):
        return _frame_rows(pairs, what)
    if isinstance(pairs, Mapping) or getattr(getattr(pairs, "index", None), "nlevels", 1) > 1:
        if not all(isinstance(pair, tuple) and len(pair) == 2 for pair, _ in pairs.items()):
            raise InputError(f"{what} must map (source, target) pairs to amounts")
        return [(*pair, amount) for pair, amount in pairs.items()]
    if not isinstance(pairs, Iterable):
        raise InputError(f"{what} must list (source, target, amount), or map pairs to amounts")
    return [tuple(row) if isinstance(row, np.ndarray) and row.ndim == 1 else row for row in pairs]


def _frame_rows(frame: Any, what: str) -> list[Any]:
    """A matrix's columns are named after nodes, and only words can head a list."""
    is_unnamed = list(frame.index) == list(range(len(frame))) and frame.index.name is None
    is_headed = frame.columns.name is None and all(isinstance(name, str) for name in frame.columns)
    if (
        len(frame.columns) not in (2, 3)
        or not is_headed
        or (not is_unnamed and frame.index.dtype.kind != "i")
    ):
        raise InputError(
            f"a DataFrame of {what} needs the columns source, target and amount, in this order; "
            "for a matrix, give frame.stack().dropna()"
        )
    return list(frame.itertuples(index=False, name=None))
