"""`read`: a problem from a file, from topohub or from the examples."""

import logging
import os
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

from ..core import InputError, Problem
from ..core.problems.flow_network import NotAFlow
from ..formats.assembly.problems import assemble
from ..formats.dataset import Dataset
from ..formats.files import FilePath, InputFile
from ..formats.messages import located, warn
from ..formats.options import Options
from .catalogue import example_path
from .topologies import topohub_dataset

_log = logging.getLogger("netgap")


def read(source: FilePath, /, **options: Any) -> Problem:
    """Read a problem from a path, `topohub:sndlib/germany50` or `example:NAME`.

    The format is told from the content. Keywords are the command line's problem options, which
    complete or override what the source states: problem, source, target, demand, edge, capacity,
    demands, max_length, both_directions, orient, directed, nodes, graph, columns, sheet, decimal
    and encoding. The logger "netgap" gets one line on what was read.
    """
    given = Options.of(options)
    with located(source):
        first, *others = islice(_datasets(source, given), 2)
        if others:
            raise InputError("it holds many graphs; add --graph with a name, or a position from 0")
        problem, line = assemble(first, given)
    _log.info("Read %s: %s", source, line)
    return problem


def read_all(source: FilePath, /, **options: Any) -> Iterator[Problem]:
    """As `read`, but every graph of a many-graph file, one at a time.

    Among many, a graph that is no acyclic flow is passed over with a warning.
    """
    given = Options.of(options)
    with located(source):
        datasets = _datasets(source, given)
        start = list(islice(datasets, 2))
        for dataset in chain(start, datasets):
            try:
                problem, _ = assemble(dataset, given)
            except NotAFlow as error:
                if len(start) == 1:
                    raise
                warn(f"passed over {dataset.name}: {error}")
            else:
                yield problem


def _datasets(source: FilePath, options: Options) -> Iterator[Dataset]:
    from ..formats.readers.detection import datasets, with_side_files

    if not isinstance(source, str | os.PathLike):
        raise InputError(f"a path, topohub:KEY or example:NAME is needed, not {type(source).__name__}")
    scheme, _, key = os.fspath(source).partition(":")
    if scheme == "topohub":
        yield with_side_files(topohub_dataset(key), options)
        return
    file = InputFile(example_path(key) if scheme == "example" else source, options.encoding)
    for dataset in datasets(file, options):
        yield with_side_files(dataset, options)
