"""Each folder imports only from those before it, also inside functions."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "src"
LAYERS = [
    *("common", "formats", "kernel", "relations", "bnb", "learn", "scatter"),
    *("verifier", "solver", "explanation", "report", "bench", "cli"),
]
ONLY_COMMON = ("formats", "verifier")


def file_of(parts):
    path = SOURCE.joinpath(*parts)
    return next((p for p in (path.with_suffix(".py"), path / "__init__.py") if p.is_file()), None)


def imports(path):
    """The files of the package that this file imports."""
    package = path.relative_to(SOURCE).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = [*package[: len(package) + 1 - node.level], *filter(None, (node.module or "").split("."))]
            yield from (file_of([*base, alias.name]) or file_of(base) for alias in node.names)
        elif isinstance(node, ast.Import | ast.ImportFrom):
            names = [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
            yield from (file_of(n.split(".")[1:]) for n in names if n.split(".")[0] == "cutset")


def test_every_folder_is_a_layer():
    assert {path.parent.name for path in SOURCE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_earlier_ones(layer):
    allowed = {"common", layer} if layer in ONLY_COMMON else LAYERS[: LAYERS.index(layer) + 1]
    wrong = [
        f"{path.relative_to(SOURCE)} imports {other.relative_to(SOURCE)}"
        for path in (SOURCE / layer).rglob("*.py")
        for other in imports(path)
        if other.relative_to(SOURCE).parts[0] not in allowed
    ]
    assert not wrong


def test_no_files_import_each_other_in_a_circle():
    graph = {path: set(imports(path)) - {path} for path in SOURCE.rglob("*.py")}
    assert set(TopologicalSorter(graph).static_order()) == set(graph)


def test_importing_the_package_loads_nothing_heavy():
    heavy = {"numpy", "numba", "rich", "jinja2", "openpyxl", "ortools"}
    script = f"import sys, cutset; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
