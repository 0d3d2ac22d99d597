"""Everything that a report says, apart from its form."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from ..papers import experiment_tables
from ..studies.results import Results
from ..tables import Table
from ..text import counted, duration
from .figures import Chart, charts
from .findings import contradictions, findings, shortcomings
from .inputs import input_alarms, input_tables
from .pairs import pair_table, paired
from .summary import by_instance, method_table, open_table
from .worst import WorstCase, worst_cases


@dataclass(frozen=True)
class Section:
    """The part of a report on one problem. Tables are keyed by the names of their files."""

    kind: str
    findings: list[str]
    tables: dict[str, Table]
    pairs: pd.DataFrame
    charts: list[Chart]
    worst: list[WorstCase]

    @property
    def pair_table(self) -> Table:
        return pair_table(self.kind, self.pairs)


@dataclass(frozen=True)
class Report:
    title: str
    scope: str
    alarms: list[str]
    experiment: list[Table]
    sections: list[Section]
    inputs: list[Table]
    setup: list[Table]


def report_of(results: Results) -> Report:
    planned = results._planned
    sections = [_section(results, kind, runs) for kind, runs in planned.groupby("problem", sort=False)]
    counts = (len(results.runs), planned.method.nunique(), len(results.instances))
    scope = "{} of {} on {}.".format(*map(counted, counts, ("run", "method", "instance")))
    warnings = [*contradictions(results.contradictions), *shortcomings(planned), *input_alarms(results)]
    return Report(
        results._plan["name"],
        scope,
        warnings,
        experiment_tables(results),
        sections,
        list(input_tables(results)),
        _setup(results),
    )


def _section(results: Results, kind: str, runs: pd.DataFrame) -> Section:
    summary = results.summary[results.summary.problem == kind]
    means = by_instance(runs)
    pairs = paired(means, summary.method.tolist())
    roles = {
        method["label"]: method["role"] for method in results._plan["methods"] if method["problem"] == kind
    }
    tables = {kind: method_table(kind, summary)}
    if unproved := open_table(kind, summary):
        tables[f"{kind}-unproved"] = unproved
    said = findings(runs, summary, pairs, roles)
    return Section(kind, said, tables, pairs, list(charts(runs, means)), list(worst_cases(results, runs)))


def _setup(results: Results) -> list[Table]:
    plan = results._plan
    own_limits = {
        m["label"]: m["time_limit"] for m in plan["methods"] if m["time_limit"] != plan["time_limit"]
    }
    limits = [
        ("Time for a run", _seconds(plan["time_limit"])),
        *((f"Time for {label}", _seconds(limit)) for label, limit in own_limits.items()),
        (
            "Memory for a run",
            f"{plan['megabytes']:,.0f} MB" if plan["megabytes"] else "an equal share of 80% of the machine's",
        ),
        ("Threads for a run", str(plan["threads"])),
        ("Seeds", ", ".join(map(str, plan["seeds"]))),
    ]
    machines = [facts for facts in results._environments if facts]
    facts = [
        (name, *(str(each.get(name, "")) for each in machines)) for name in (machines[0] if machines else ())
    ]
    header = ("Item", *(f"Set-up {number}" for number in range(1, len(machines) + 1)))
    note = (
        "Runs come from more than one set-up, so compare their times with care." if len(machines) > 1 else ""
    )
    return [
        Table("Limits", ("Limit", "Value"), limits, words=(0, 1)),
        Table("Hardware and versions", header, facts, note, words=range(len(header))),
    ]


def _seconds(limit: float | None) -> str:
    return "no limit" if limit is None else duration(limit)
