"""Real networks from the topohub package."""

import os
from importlib.resources import files
from pathlib import Path

from ..core import InputError
from ..core.errors import suggestion
from ..formats.dataset import Dataset
from ..formats.documents import parse_json
from ..formats.readers.node_link import node_link_dataset


def topohub_dataset(key: str) -> Dataset:
    """A network by its key, such as sndlib/germany50. Only SNDlib's come with demands."""
    folder = Path(str(files("topohub") / "data"))
    path = folder / f"{key}.json"
    if ".." in key or not path.is_relative_to(folder) or not os.path.isfile(path):
        keys = sorted(
            found.relative_to(folder).with_suffix("").as_posix() for found in folder.rglob("*.json")
        )
        named = [known for known in keys if known.casefold().endswith(f"/{key.casefold()}")]
        hint = suggestion(named[0] if named else key, named or keys)
        raise InputError(f"topohub has no network {key!r}{hint or '; keys look like sndlib/germany50'}")
    return node_link_dataset(parse_json(path.read_text("utf-8")), key)
