"""Which runs make up a study, and which of them its store still lacks."""

from __future__ import annotations

import hashlib
import json
import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from ...core import InputError, Problem
from ...data.sources import warn_of_passing
from ..contenders import Contender, check_all_apply, lineup
from ..isolation.tasks import FAILURES, Task
from ..text import printable
from .definition import Study
from .intake import Stored, take_in
from .sources import Batch, batches
from .store import RunKey, Store

_MOST_WARNINGS = 10  # the report lists the rest
_ADD_UNLESS_NAME_IS_TAKEN = "INSERT OR IGNORE INTO planned_instances VALUES (NULL, ?, ?, ?, ?)"
_NEXT_PAGE = """
SELECT position, id, problem FROM planned_instances JOIN instances ON id = instance
WHERE position > ? AND position = (SELECT min(position) FROM planned_instances WHERE instance = id)
ORDER BY position LIMIT 500
"""


class _Entry(NamedTuple):
    contender: Contender
    setting: int
    task: Task


class Plan:
    """Replaces the store's plan by this study's. On any mistake in the study, the old plan stays."""

    def __init__(self, study: Study, store: Store, *, remote: bool, on_instance: Callable[[], None]) -> None:
        self._study, self._store, self._remote = study, store, remote
        self._entries: dict[str, list[_Entry]] = {}
        self._originals: dict[int, Problem] = {}
        self._repeats: Counter[str] = Counter()
        self._digest = hashlib.sha256()
        self._remarks: dict[str, dict[str, Any]] = {}
        self._passed_over: list[Sequence[str]] = []
        with store.transaction():
            store.sql("DELETE FROM planned_instances")
            for _, block in groupby(batches([study.instances]), lambda batch: batch.source):
                self._take_in(block, on_instance)
            if not self._entries:
                raise InputError("the study has no instances")
            for name, reason in self._passed_over[:_MOST_WARNINGS]:
                warn_of_passing(name, reason)
            check_all_apply(study.methods, self._entries)
            store.set_note("plan", self._description())

    def _take_in(self, block: Iterable[Batch], on_instance: Callable[[], None]) -> None:
        """A source of which nothing can be read is a mistake in the study, not a bad graph."""
        passed: list[Sequence[str]] = []
        is_empty = True
        for batch in block:
            origin = (printable(batch.source), json.dumps(batch.parameters, default=str))
            for stored in take_in(batch, self._store, passed):
                self._add(stored, stored.name + batch.suffix, origin)
                on_instance()
                is_empty = False
        if is_empty and passed:
            raise InputError(": ".join(passed[0]))
        self._passed_over += passed

    def _add(self, stored: Stored, wanted_name: str, origin: tuple[str, str]) -> None:
        kind = stored.kind
        if kind not in self._entries:
            self._entries[kind] = [self._enter(each, kind) for each in lineup(self._study.methods, kind)]
            if not self._entries[kind]:
                raise InputError(f"none of the methods solves {kind}, as {wanted_name} asks")
        name = wanted_name
        while not self._store.sql(_ADD_UNLESS_NAME_IS_TAKEN, (name, stored.instance, *origin)).rowcount:
            self._repeats[wanted_name] += 1
            name = f"{wanted_name} ({self._repeats[wanted_name] + 1})"
        self._digest.update(ascii((name, stored.instance, origin)).encode())
        if stored.remarks:
            self._remarks[name] = stored.remarks
        if stored.original is not None:
            self._originals[stored.instance] = stored.original

    def _enter(self, contender: Contender, kind: str) -> _Entry:
        study = self._study
        task = contender.task(study.time_limit, study.threads, remote=self._remote)
        limits = {
            "time_limit": _finite(task.time_limit),
            "threads": study.threads,
            "megabytes": study.megabytes,
        }
        setting = self._store.identify("settings", json.dumps({"method": contender.identity, **limits}))
        if not self._store.sql("SELECT 1 FROM runs WHERE setting = ?", (setting,)).fetchone():
            contender.try_options(kind)
        return _Entry(contender, setting, replace(task, megabytes=study.megabytes))

    def _description(self) -> dict[str, Any]:
        study = self._study
        methods = [
            {
                "problem": kind,
                "label": contender.label,
                "setting": setting,
                "role": "own" if callable(contender.target) else contender.by_kind[kind].role,
                "name": contender.name,
                "command": contender.command_name,
                "options": dict(contender.options),
                "time_limit": _finite(task.time_limit),
            }
            for kind, entries in self._entries.items()
            for contender, setting, task in entries
        ]
        limits = {
            "time_limit": _finite(study.time_limit),
            "threads": study.threads,
            "megabytes": study.megabytes,
        }
        listed = {"seeds": study.seeds, "methods": methods, "instances": self._digest.hexdigest()}
        remarks = {"remarks": self._remarks, "passed_over": self._passed_over}
        return {"name": study.name, "experiment": study._experiment, **limits, **listed, **remarks}

    def missing(self, retry: bool) -> Iterator[tuple[RunKey, Task]]:
        """The runs to do, each with its method's pattern. Equal instances or settings run once."""
        for instance, kind in self._distinct_instances():
            ended = self._store.sql("SELECT setting, seed, status FROM runs WHERE instance = ?", (instance,))
            done = {(setting, seed) for setting, seed, status in ended if not (retry and status in FAILURES)}
            for setting, task in {entry.setting: entry.task for entry in self._entries[kind]}.items():
                for seed in self._study.seeds:
                    if (setting, seed) not in done:
                        yield RunKey(instance, setting, seed), task

    def _distinct_instances(self) -> Iterator[tuple[int, str]]:
        """Read in pages, because an open query would hold back the commits of finished runs."""
        position = 0
        while rows := self._store.sql(_NEXT_PAGE, (position,)).fetchall():
            yield from ((instance, kind) for _, instance, kind in rows)
            position = rows[-1][0]

    def tasks(self, retry: bool) -> Iterator[tuple[RunKey, Task]]:
        for key, pattern in self.missing(retry):
            stored = self._store.sql("SELECT document FROM instances WHERE id = ?", (key.instance,))
            yield (
                key,
                replace(
                    pattern, problem=self._originals.get(key.instance, stored.fetchall()[0][0]), seed=key.seed
                ),
            )


def _finite(seconds: float) -> float | None:
    return None if math.isinf(seconds) else float(seconds)
