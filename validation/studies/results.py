"""A study's runs as read from its store, each with its gap."""

from __future__ import annotations

import hashlib
import json
import os
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ...core import InputError, Problem, Result
from ...core.errors import suggestion
from ...core.numbers import simplest
from ...core.problems import PROBLEMS
from ...formats import problem_from_dict
from ..gaps import Claim, Reference, reference_of
from ..isolation.tasks import result_of, unpacked
from ..reports.summary import PENDING, ended, overview_tables, summarise
from ..text import printable
from .store import Store, reading, stored_number

_RUN_COLUMNS = (
    *("instance", "problem", "method", "seed", "status", "objective", "bound", "seconds", "build_seconds"),
    *("gap", "absolute_gap", "gap_low", "gap_high", "reference", "best", "best_bound", "shortfall"),
    *("fairness", "nodes", "edges", "source", "reason", "run"),
)
_VALUES = ("objective", "bound", "absolute_gap", "best", "best_bound", "shortfall")
_MEASURES = ("seconds", "build_seconds", "gap", "gap_low", "gap_high", "fairness")
_INSTANCE_COLUMNS = ("instance", "problem", "nodes", "edges", "source", "reference", "best", "best_bound")
_NO_RUN = (None, PENDING, None, None, None, None, None, None, None)


def load_results(folder: str | os.PathLike[str]) -> Results:
    """The results of the study in a folder, as far as it has come."""
    with reading(Path(folder)) as store:
        return Results(Path(folder), store)


class Results:
    """`runs` and `instances` are pandas tables. `contradictions` tells of runs that cannot both be right."""

    def __init__(self, folder: Path, store: Store) -> None:
        self.folder = folder
        self.contradictions: list[str] = []
        self._plan: dict[str, Any] = store.note("plan")
        self._instance_ids: dict[str, int] = {}
        self._instance_rows: list[tuple[Any, ...]] = []
        self._environment_ids: set[int] = set()
        self._planned = _frame(self._rows(store))  # also the runs that are pending or do not apply
        known = store.sql("SELECT id, description FROM environments")
        self._environments = [json.loads(text) for at, text in known if at in self._environment_ids]
        state = (self._plan, store.sql("SELECT count(*), max(id), total(seconds) FROM runs").fetchone())
        self._state = hashlib.sha256(json.dumps(state).encode()).hexdigest()

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row for each run that has ended."""
        return ended(self._planned).drop(columns=["shortfall", "run"]).reset_index(drop=True)

    @cached_property
    def instances(self) -> pd.DataFrame:
        """A row for each instance, with its reference and the parameters that made it."""
        facts = pd.DataFrame([row[:-1] for row in self._instance_rows], columns=_INSTANCE_COLUMNS)
        parameters = pd.DataFrame([json.loads(row[-1]) for row in self._instance_rows])
        return facts.join(parameters.rename(columns={name: f"{name}_parameter" for name in facts}))

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each problem and method: the figures of the report's main tables."""
        return summarise(self._planned)

    @cached_property
    def notes(self) -> pd.DataFrame:
        """A row for each way in which an instance differs from its input."""
        remarks = self._plan.get("remarks", {})
        rows = [(name, printable(note)) for name in remarks for note in remarks[name]["notes"]]
        return pd.DataFrame(rows, columns=["instance", "note"])

    @cached_property
    def passed_over(self) -> pd.DataFrame:
        """A row for each graph or file that could not be read."""
        return pd.DataFrame(self._plan.get("passed_over", []), columns=["instance", "reason"])

    def problem(self, instance: str) -> Problem:
        if instance not in self._instance_ids:
            raise InputError(
                f"the study has no instance {instance!r}{suggestion(instance, self._instance_ids)}"
            )
        with reading(self.folder) as store:
            row = store.sql("SELECT document FROM instances WHERE id = ?", (self._instance_ids[instance],))
            problem = problem_from_dict({**unpacked(row.fetchone()[0]), "name": instance})
        if remarks := self._plan.get("remarks", {}).get(instance):
            problem._set(_notes=tuple(remarks["notes"]), unit=simplest(Fraction(remarks["unit"])))
        return problem

    def result(self, instance: str, method: str, seed: int | None = None) -> Result:
        """One run with its solution and details; by default, that of the first seed."""
        problem, runs = self.problem(instance), self._planned
        seed = self._plan["seeds"][0] if seed is None else seed
        matches = runs.run[
            (runs.instance == instance) & (runs.method == method) & (runs.seed == seed)
        ].dropna()
        with reading(self.folder) as store:
            record = store.record(int(matches.iloc[0])) if len(matches) else None
        if record is None:
            raise InputError(f"the study has no run of {method!r} on {instance!r} with seed {seed}")
        return result_of(problem, method, record)

    def _rows(self, store: Store) -> Iterator[tuple[Any, ...]]:
        slots: dict[str, list[tuple[str, int, int]]] = defaultdict(list)
        for method in self._plan["methods"]:
            slots[method["problem"]] += [
                (method["label"], method["setting"], seed) for seed in self._plan["seeds"]
            ]
        listing = """SELECT name, id, problem, nodes, edges, source, parameters
                     FROM planned_instances JOIN instances ON id = instance ORDER BY position"""
        of_instance = """SELECT setting, seed, id, status, objective, bound, seconds, build_seconds,
                         fairness, reason, environment FROM runs WHERE instance = ?"""
        for name, identity, kind, nodes, edges, source, parameters in store.sql(listing):
            stored = {row[:2]: row[2:] for row in store.sql(of_instance, (identity,))}
            runs = [stored.get((setting, seed), _NO_RUN) for _, setting, seed in slots[kind]]
            claims = [
                Claim(slot[0], run[1], stored_number(run[2]), stored_number(run[3]))
                for slot, run in zip(slots[kind], runs)
            ]
            reference = reference_of(claims, PROBLEMS[kind].minimise)
            known = (reference.state, reference.best, reference.bound)
            self._note(name, identity, reference)
            self._instance_rows.append((name, kind, nodes, edges, source, *known, parameters))
            for (_, _, seed), (label, status, value, bound), run in zip(slots[kind], claims, runs):
                number, _, _, _, seconds, building, fairness, reason, environment = run
                self._environment_ids.add(environment)
                yield (
                    *(name, kind, label, seed, status, value, bound, seconds, building),
                    *(*reference.gap(value), *known, reference.shortfall(value)),
                    *(fairness, nodes, edges, source, reason and printable(reason), number),
                )

    def _note(self, name: str, identity: int, reference: Reference) -> None:
        self._instance_ids[name] = identity
        if reference.contradiction:
            self.contradictions.append(f"{name}: {reference.contradiction}")

    def __str__(self) -> str:
        return "\n".join(table.text() for table in overview_tables(self.summary))

    def __repr__(self) -> str:
        return f"<Results in {self.folder}: {len(self.runs):,} runs on {len(self._instance_ids):,} instances>"

    def _repr_html_(self) -> str:
        return "".join(table.html() for table in overview_tables(self.summary))


def _frame(rows: Iterator[tuple[Any, ...]]) -> pd.DataFrame:
    """Values become floats, unless some whole number is too long for one."""
    columns = {}
    for name, column in zip(_RUN_COLUMNS, zip(*rows)):
        too_long = name in _VALUES and max(map(abs, filter(None, column)), default=0) > 2**53
        is_float = name in (*_VALUES, *_MEASURES, "run")
        columns[name] = pd.Series(column, dtype=object if too_long else float if is_float else None)
    return pd.DataFrame(columns)
