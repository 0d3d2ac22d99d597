"""min-paths in files."""

from collections.abc import Sequence
from typing import Any

from ...core import MinPaths, Network, PathSet, Problem
from ...core.numbers import number
from ...core.units import whole_units
from ..native.results import stored_paths
from ..output.columns import flow_paths, loaded_edges
from .draft import Draft, Recipe, by_keys, rounded_capacities


def _is_flow(draft: Draft) -> bool:
    """Whether the capacities are a flow, by the format or because their column is called so."""
    table = draft.dataset.attributes
    if table is None or draft.options.capacity is not None:
        return draft.dataset.is_flow
    return str(table.find("capacity", draft.options.columns)).lower() == "flow"


def _with_capacities(draft: Draft, amounts: Sequence[Any]) -> Network:
    """Rounding a flow would leave another flow, or none."""
    if _is_flow(draft):
        flows = whole_units(amounts, draft.unit, lambda edge: f"{draft.dataset.place(edge)}: the flow")
        return draft.network._with_capacities(flows, 1)
    return rounded_capacities(draft, amounts)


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
    [count] = whole_units(
        [number(draft.amount(demand, **ends), "the demand")], draft.unit, lambda _: "the demand"
    )
    return by_keys(draft, **ends, demand=count)


def _solution(problem: MinPaths, document: Any) -> PathSet:
    return PathSet(stored_paths(problem, document, "flow"))


_TABLES = {"paths": flow_paths, "edges": loaded_edges}

RECIPE = Recipe(
    _solution, ("capacity",), ("capacity", "default_capacity", "unit"), _build, _TABLES, _with_capacities
)
