"""min-paths in files."""

from typing import Any

from ...core import MinPaths, PathSet, Problem
from ..native.results import stored_paths
from .draft import Draft, Recipe, by_keys


def _is_flow(draft: Draft) -> bool:
    """Whether the capacities are a flow, by the format or because their column is called so."""
    table = draft.dataset.attributes
    if table is None or draft.options.capacity is not None:
        return draft.dataset.is_flow
    return str(table.find("capacity", draft.options.columns)).lower() == "flow"


def _build(draft: Draft) -> Problem:
    given = draft.options.keys
    if _is_flow(draft) and "source" not in given and "target" not in given:
        whole = MinPaths.from_flow(draft.network, name=draft.name)
        if "demand" not in given:
            return whole
        draft.network, ends = whole.network, {"source": whole.source, "target": whole.target}
    else:
        ends = draft.terminals()
    demand = draft.need(draft.setting("demand"), "a demand", "--demand N, or P% of the maximum flow")
    return by_keys(draft, **ends, demand=draft.amount(demand, **ends))


def _solution(problem: MinPaths, document: Any) -> PathSet:
    return PathSet(stored_paths(problem, document, "flow"))


RECIPE = Recipe(_solution, ("capacity",), ("capacity",), _build)
