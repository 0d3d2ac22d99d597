"""multiflow in files."""

from typing import Any

from ...core import InputError, Multiflow, Problem, Routing
from ..messages import warn
from ..native.results import stored_paths
from .draft import Draft, Recipe, by_keys


def _build(draft: Draft) -> Problem:
    options, given, commodities = draft.options, draft.options.keys, draft.dataset.demands
    names_a_pair = "target" in given or ("source" in given and not options.orient)
    if names_a_pair and options.demands is not None:
        raise InputError("multiflow takes --demands, or --source and --target for one commodity, not both")
    if names_a_pair or (commodities is None and draft.dataset.stated.get("source") is not None):
        ends = draft.terminals()
        commodities = [(ends["source"], ends["target"], draft.amount(given.get("demand"), **ends))]
    elif "demand" in given and commodities is not None:
        warn("--demand caps only a commodity given by --source and --target, and was not used")
    commodities = draft.need(commodities, "commodities", "--demands FILE, or --source NODE --target NODE")
    return by_keys(draft, commodities=commodities)


def _solution(problem: Multiflow, document: Any) -> Routing:
    return Routing(stored_paths(problem, document, "flow", "commodity"), problem)


RECIPE = Recipe(
    _solution, ("capacity", "cost"), ("capacity", "demands", "source", "target", "demand"), _build
)
