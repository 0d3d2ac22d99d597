"""No module imports itself by way of others, not even late or for types alone."""

import ast
import graphlib
import importlib.util
from pathlib import Path

import netgap

ROOT = Path(netgap.__file__).parent


def modules():
    for folder in (ROOT, *(entry for entry in ROOT.iterdir() if entry.is_dir())):
        for file in folder.glob("*.py") if folder == ROOT else folder.rglob("*.py"):
            parts = ("netgap", *file.relative_to(ROOT).with_suffix("").parts)
            yield ".".join(parts).removesuffix(".__init__"), ".".join(parts[:-1]), file


def imported(file, package, known):
    for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (name if (name := f"{base}.{alias.name}") in known else base for alias in node.names)


def test_imports_form_no_circle():
    known = {name for name, _, _ in modules()}
    imports = {name: set(imported(file, package, known)) & known for name, package, file in modules()}
    assert "netgap.core.network" in imports["netgap.core.problems.base"]
    graphlib.TopologicalSorter(imports).prepare()
