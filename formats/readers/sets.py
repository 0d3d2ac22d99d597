"""Files that are kept as a set: a GMNS folder, and a TNTP network with its side files."""

import re
from pathlib import Path
from typing import NamedTuple

from ...core import InputError

_GMNS = {"network": "links?", "nodes": "nodes?", "demands": "demands?"}
_TNTP = {"network": "net(work)?", "nodes": "nodes?", "demands": "trips"}


class FileSet(NamedTuple):
    network: Path
    nodes: Path | None = None
    demands: Path | None = None


def file_set(path: Path) -> FileSet:
    """The files of a folder, or a file and those that belong with it."""
    if not path.is_dir():
        named = re.fullmatch(rf"(.+[_.-]){_TNTP['network']}\.(tntp|txt)(\.gz)?", path.name, re.IGNORECASE)
        if not named:
            return FileSet(path)
        sides = (rf"{re.escape(named[1])}{_TNTP[part]}\.{named[3]}" for part in ("nodes", "demands"))
        return FileSet(path, *(next(iter(_named(path.parent, side)), None) for side in sides))
    tables = {part: _named(path, rf"{name}\.(csv|tsv|txt|xlsx)") for part, name in _GMNS.items()}
    networks = tables["network"] or _named(path, rf".+[_.-]{_TNTP['network']}\.tntp")
    if not networks:
        raise InputError("this is a folder with neither a GMNS link.csv nor a TNTP *_net.tntp; name a file")
    for files in (networks, *tables.values()):
        if len(files) > 1:
            raise InputError(
                f"the folder holds both {files[0].name} and {files[1].name}; "
                "name the network's file, and the others with --nodes and --demands"
            )
    if not tables["network"]:
        return file_set(networks[0])
    return FileSet(networks[0], *(next(iter(tables[part]), None) for part in ("nodes", "demands")))


def _named(folder: Path, pattern: str) -> list[Path]:
    name = re.compile(rf"{pattern}(\.gz)?", re.IGNORECASE)
    return sorted(file for file in folder.glob("*") if name.fullmatch(file.name) and file.is_file())
