"""The problem options, which complete or override what a file states."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from ..core import InputError
from ..core.errors import suggestion
from ..core.network import Node
from ..core.numbers import Number
from ..core.problems import PROBLEMS
from .files import FilePath
from .tables.roles import ROLES

DECIMAL_MARKS = {"point": ".", "comma": ","}
ORIENTATIONS = ("outward",)

_TYPES: dict[str, tuple[Any, str]] = {
    "directed": (bool, "true or false"),
    "both_directions": (bool, "true or false"),
    "demands": (str | os.PathLike, "a file's path"),
    "nodes": (str | os.PathLike, "a file's path"),
    "graph": (str | int, "a name or a position"),
    "columns": (Mapping, "a mapping of roles to column names"),
    "sheet": (str, "a sheet's name"),
    "encoding": (str, "an encoding's name"),
}


@dataclass(frozen=True)
class Options:
    problem: str | None = None
    source: Node | None = None
    target: Node | None = None
    demand: Number | str | None = None
    edge: Sequence[Node] | int | None = None
    capacity: Number | str | None = None
    demands: FilePath | None = None
    max_length: Number | str | None = None
    both_directions: bool | None = None
    orient: str | None = None
    directed: bool | None = None
    nodes: FilePath | None = None
    graph: str | int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> Self:
        """Checked options from a user's keywords. None means not given."""
        given = {name.replace("-", "_"): value for name, value in keywords.items() if value is not None}
        if "undirected" in given:
            if "directed" in given or not isinstance(given["undirected"], bool):
                raise InputError("give either directed or undirected, as true or false")
            given["directed"] = not given.pop("undirected")
        for name, value in given.items():
            _one_of(name, [option.name for option in fields(cls)], "problem option")
            if name in _TYPES and not isinstance(value, _TYPES[name][0]):
                raise InputError(f"the option {name} takes {_TYPES[name][1]}, not {value!r}")
        for name, known in (("problem", PROBLEMS), ("orient", ORIENTATIONS), ("decimal", DECIMAL_MARKS)):
            if name in given:
                _one_of(given[name], list(known), f"{name} option" if name != "problem" else name)
        columns = {
            _one_of(role, list(ROLES), "column role"): str(n) for role, n in given.pop("columns", {}).items()
        }
        return cls(**given, columns=columns)


def _one_of(given: Any, known: list[str], what: str) -> str:
    if given not in known:
        hint = suggestion(given, known) or f"; choose from {', '.join(known)}"
        raise InputError(f"there is no {what} {given!r}{hint}")
    return str(given)
