"""What the package must be like: its layers, and the documentation of its public names."""

import ast
import graphlib
import inspect
import re
from collections import Counter
from importlib import import_module

import pytest

from rkw.bundle import ROOT
from tests.released.surface import members

FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.glob("rkw/**/*.py")
}
LISTED = re.findall(r"automodule:: (\S+)", (ROOT / "book/manual/api.md").read_text("utf-8"))

#: A module may import from its own layer and lower ones. What is not here is a model, at 0.
LAYERS = {
    "rkw.inputs.tables": 1,
    "rkw.inputs.census": 2,
    "rkw.inputs": 3,
    "rkw.inputs.update": 4,
    "rkw.ledger": 5,
    "rkw.publish": 6,
    "rkw.figures": 7,
    "rkw.findings": 7,
    "rkw.build": 8,
    "rkw.cli": 8,
    "rkw.__main__": 8,
}


def imports(name):
    """The modules of rkw that a module imports, anywhere in it."""
    found = set()
    for node in ast.walk(ast.parse(FILES[name].read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module in FILES:
            wanted = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {module if module in FILES else node.module for module in wanted}
        elif isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names} & FILES.keys()
    return found


def layer(name):
    return LAYERS[name] if name in LAYERS else layer(name.rpartition(".")[0]) if name else 0


def test_no_import_cycle():
    order = graphlib.TopologicalSorter({name: imports(name) for name in FILES}).static_order()
    assert len(list(order)) == len(FILES) > 50


def test_imports_go_one_way():
    modules = FILES.keys() - {"rkw.inputs"}  # which only gathers the public names
    pairs = [(name, other) for name in modules for other in imports(name)]
    assert [(name, other) for name, other in pairs if layer(other) > layer(name)] == []


def test_no_two_figures_share_a_name():
    modules = [import_module(name) for name in FILES if name.startswith("rkw.figures.")]
    counts = Counter(name for module in modules for name in getattr(module, "__all__", ()))
    assert [name for name, count in counts.items() if count > 1] == []
    assert sorted(counts) == import_module("rkw.figures").__all__


def test_the_api_page_lists_every_public_package():
    packages = {f"rkw.{path.parent.name}" for path in ROOT.glob("rkw/*/__init__.py")}
    assert packages - set(LISTED) == {"rkw.build", "rkw.cli", "rkw.findings", "rkw.publish"}


def undocumented(function):
    """The parameters that a function's `Parameters` section does not name."""
    section = re.search(
        r"(?ms)^Parameters\n-+\n(.*?)(?=^[\w ]+\n-{3,}$|\Z)", inspect.getdoc(function) or ""
    )
    entries = re.findall(r"(?m)^\S[^:\n]*", section[1] if section else "")
    named = {*re.findall(r"\w+", " ".join(entries)), "self", "cls"}
    return [name for name in inspect.signature(function).parameters if name not in named]


def test_a_parameter_counts_only_at_the_head_of_an_entry():
    def example(a, b, c, d, *e):
        """Mentions `c`.

        Parameters
        ----------
        a, b : float
            Less than c.
        *e
            More.

        Returns
        -------
        d
        """

    assert undocumented(example) == ["c", "d"]


@pytest.mark.parametrize("package", LISTED)
def test_every_public_name_and_parameter_is_documented(package):
    module = import_module(package)
    public = {name: getattr(module, name) for name in module.__all__}
    assert [name for name, value in public.items() if not value.__doc__] == []
    for name, cls in list(public.items()):
        if inspect.isclass(cls):
            public |= {f"{name}.{m}": getattr(cls, m, None) for m in members(cls)}
    functions = {n: f for n, f in public.items() if callable(f) and not inspect.isclass(f)}
    misses = {name: undocumented(function) for name, function in functions.items()}
    assert {name: missing for name, missing in misses.items() if missing} == {}
