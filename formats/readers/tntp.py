"""TNTP, the format of the Transportation Networks collection: networks and trip tables."""

import math
import re

import numpy as np

from ...core import InputError, Network
from ...core.arrays import ints
from ...core.numbers import number
from ..dataset import Dataset, Demand
from ..files import Lines
from ..limits import check_declared_nodes
from ..messages import located, shown, warn
from ..tables.names import NodeFinder
from ..tables.numerals import field_integer, field_number, node_number, parse_number
from ..tables.table import Table

_METADATA = re.compile(r"<([^>]*)>(.*)")
_COLUMNS = ("capacity", "length", "free_flow_time", "b", "power", "speed", "toll", "link_type")


def _metadata(lines: Lines) -> dict[str, str]:
    found: dict[str, str] = {}
    for line_number, line in lines:
        if match := _METADATA.match(line):
            if (key := " ".join(match[1].upper().split())) == "END OF METADATA":
                return found
            found[key] = match[2].strip()
        elif not line.startswith("~"):
            raise InputError(f"line {line_number}: <END OF METADATA> must come before {shown(line)}")
    raise InputError("<END OF METADATA> is missing; is the file cut short?")


def _content(lines: Lines) -> Lines:
    return ((at, kept) for at, line in lines if (kept := line.partition("~")[0].strip()))


def tntp_dataset(lines: Lines, name: str) -> Dataset:
    metadata = _metadata(lines)
    if "NUMBER OF NODES" not in metadata:
        raise InputError("it has no <NUMBER OF NODES>; a trip table goes with --demands, beside its network")
    count, first_through = (
        field_integer(metadata.get(key, "1"), f"<{key}>") for key in ("NUMBER OF NODES", "FIRST THRU NODE")
    )
    ends, rows, line_numbers = [], list[list[str]](), []
    for line_number, line in _content(lines):
        with located(f"line {line_number}"):
            link, _, rest = line.partition(";")
            fields = link.split()
            if rest.strip("; \t") or len(fields) < 3 or (rows and len(fields) != len(rows[0]) + 2):
                raise InputError(f"each line holds one link, all with the same fields, unlike {shown(line)}")
            ends += [node_number(field, count) for field in fields[:2]]
        rows.append(fields[2:])
        line_numbers.append(line_number)
    check_declared_nodes(count, len(rows))
    if (declared := metadata.get("NUMBER OF LINKS")) and field_integer(declared, "<NUMBER OF LINKS>") != len(
        rows
    ):
        raise InputError(f"<NUMBER OF LINKS> is {declared}, but {len(rows)} are listed")
    zones = min(first_through - 1, count)
    through = np.arange(count) >= zones if zones > 0 else None
    network = Network(
        tuple(range(1, count + 1)), ints(ends[0::2]) - 1, ints(ends[1::2]) - 1, True, through=through
    )
    table = Table(dict(zip(_COLUMNS, zip(*rows))), lambda at: f"line {line_numbers[at]}")
    notes = (f"no path passes through the zones 1 to {zones}",) * (zones > 0)
    return Dataset(name.removesuffix("_net"), "TNTP", network, table, notes)


def tntp_trips(lines: Lines, find: NodeFinder, where: object) -> list[Demand]:
    metadata, origin, trips = _metadata(lines), None, []
    if "NUMBER OF LINKS" in metadata:
        raise InputError("this is a TNTP network, not a trip table")
    for line_number, line in _content(lines):
        with located(f"line {line_number}"):
            if line[:6].lower() == "origin":
                origin = field_integer(line[6:].strip(), "the origin")
                continue
            for entry in filter(str.strip, line.split(";")):
                destination, colon, text = entry.partition(":")
                if origin is None or not colon:
                    raise InputError(
                        f"`Origin N`, then `destination : trips;` is expected, not {shown(entry)}"
                    )
                if amount := number(field_number(text, "the demand"), "the demand"):
                    trips.append((find(origin, "origin"), find(destination.strip(), "destination"), amount))
    total = sum(float(amount) for _, _, amount in trips)
    declared = parse_number(metadata.get("TOTAL OD FLOW", ""))
    if declared is not None and not math.isclose(total, declared, rel_tol=1e-3):
        warn(f"{where}: <TOTAL OD FLOW> is {declared:g}, but the trips add up to {total:g}")
    return trips
