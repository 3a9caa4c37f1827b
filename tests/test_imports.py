"""No module imports itself by way of others, not even late."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent


def imported(path, modules):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if name in modules else node.module


def test_there_is_no_import_circle():
    paths = [
        path for package in ("survdash", "survengine") for path in (ROOT / package).rglob("*.py")
    ]
    names = (".".join(path.relative_to(ROOT).with_suffix("").parts) for path in paths)
    modules = {
        name.removesuffix(".__init__"): path for name, path in zip(names, paths, strict=True)
    }
    graph = {name: set(imported(path, modules)) & modules.keys() for name, path in modules.items()}
    assert len(list(TopologicalSorter(graph).static_order())) == len(modules)
