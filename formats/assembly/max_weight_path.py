"""max-weight-path in files."""

from ...core import Problem
from ..native.results import stored_path
from .draft import Draft, Recipe, by_keys


def _build(draft: Draft) -> Problem:
    return by_keys(draft, **draft.terminals())


RECIPE = Recipe(stored_path, ("length",), ("demands",), _build)
