"""Released modules that have moved. Programs and notebooks still import them by the old name."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

#: The modules that kept their name, under their old package and their new one.
_REFILED = {
    ("inputs", "inputs.census"): "age_counts kinship rates_table registry stage_tallies starting "
    "window",
    ("inputs", "inputs.tables"): "grid names numerals problems table writing years",
    ("inputs", "inputs.update"): "changes choosing draft fetch public_salmon sources",
    ("publish", "build"): "columns commands execute extension kernels output pdf printable record "
    "site tuning",
}
#: Old and new names, without ``rkw.``.
MOVED = {
    **{f"{old}.{x}": f"{new}.{x}" for (old, new), names in _REFILED.items() for x in names.split()},
    "cli.risk": "cli.output",
    "cli.salmon": "cli.options",
    "inputs.tallying": "inputs.census.stage_tallies",
    "publish.build": "build.book",
    "publish.diagram": "figures.populations",
    "publish.salmon_figures": "figures.interactions",
    "publish.scenario_figures": "figures.scenarios",
    "salmon.likelihoods": "likelihoods",
    "transients.census": "transients.simulation",
    "transients.targets": "transients.calibration",
    "viability.sampling": "sampling",
}


class _Finder:
    """An import hook that gives the new module itself for an old name."""

    def find_spec(self: Any, name: str, *_: Any) -> ModuleSpec | None:
        moved = name.startswith("rkw.") and name.removeprefix("rkw.") in MOVED
        return ModuleSpec(name, self) if moved else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, stub: ModuleType) -> None:
        sys.modules[stub.__name__] = import_module(f"rkw.{MOVED[stub.__name__[4:]]}")


def forward(package: str, module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a package that was once one module, whose names are now in `module`."""

    def find(name: str) -> Any:
        if name.startswith("_") or find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(f"{package}.{module}"), name)

    return find


sys.meta_path.append(_Finder())
