"""The usual names of columns."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

_STARTS = "source from u tail src start origin orig o init node1 nodea"
_ENDS = "target to v head dst dest end destination d term sink node2 nodeb"

# The usual names for each role. A name in a later group counts only if no earlier group has one.
ROLES = {
    "source": (_STARTS,),
    "target": (_ENDS,),
    "capacity": ("capacity cap capacities", "bandwidth bw linkspeedraw", "flow"),
    "cost": ("cost costs",),
    "length": ("length len", "distance dist", "traveltime time"),
    "protected": ("protected",),
    "origin": (_STARTS,),
    "destination": (_ENDS,),
    "demand": ("demand demands trips", "weight flow volume traffic amount passengers value count"),
    "id": ("id node nodeid", "osm stop station vertex", "name"),
    "name": ("name label", "nodename stopname stationname"),
    "x": ("x xcoord", "longitude lon lng long stoplon"),
    "y": ("y ycoord", "latitude lat stoplat"),
    "lower": (),  # only when named
    "flow": ("flow", "weight count counts coverage abundance"),
    "subpath": ("subpath nodes pathsimple", "path read"),
    "through": ("through",),
    "zone": ("zone", "taz"),
    "lanes": ("lanes numlanes nlanes numberoflanes",),
    "instance": ("instance", "name", "graph", "file case"),
    "optimum": ("optimum optimal opt optima",),
    "best": ("best bestknown bestvalue bks",),
    "bound": ("bound bestbound",),
    "directed": ("directed isdirected", "oneway"),
}
_PREFIXES = ("capacity", "cost", "length", "demand")  # as a last resort, such as capacity_gbps


@lru_cache(maxsize=1024)
def spelling(name: str) -> str:
    """A column's name without case, punctuation, a unit in brackets or a trailing "node" or "id"."""
    bare = re.sub(r"[(\[].*|[\W_]", "", unicodedata.normalize("NFKC", name[:200]).casefold())
    return re.sub(r"(?<=.)(node|zone|stop)?(id)?$", "", bare, count=1)


def columns_for(role: str, names: Iterable[str], chosen: Mapping[str, str]) -> list[str]:
    """The columns that could play a role: the one the user chose, else those with its likeliest names."""
    spellings = [(name, spelling(name)) for name in names]
    if role in chosen:
        same = [name for name, _ in spellings if name == chosen[role]]
        return same or [name for name, spelt in spellings if spelt == spelling(chosen[role])]
    for group in ROLES[role]:
        if found := [name for name, spelt in spellings if spelt in group.split()]:
            return [name for name in found if len(spelling(name)) > 1] or found
    return [name for name, spelt in spellings if role in _PREFIXES and spelt.startswith(role)]
