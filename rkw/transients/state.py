"""The state of a run, as flat arrays of records that the compiled loop changes in place.

Whales and maternal units sit in slots, which are reused after a death. A group is a chain of
units, and its totals are kept in the first of them, its leader.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numba.extending import register_jitable

from rkw.transients.community import Species
from rkw.transients.parameters import Biology, parameter_names

Record: TypeAlias = Any
Array: TypeAlias = Any

NOBODY = -1
LARGEST_GROUP = 30
"""Larger groups are counted with this size."""

#: The daily loop allocates nothing, so it does without Numba's reference counts (`_nrt`). It
#: meets no NaN, and may turn a division by a constant into a product.
COMPILING: dict[str, Any] = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {"nnan", "arcp"},
}
#: A rule of the model: plain Python when called from Python, compiled inside the daily loop.
rare_rule = register_jitable(**COMPILING)
#: A rule that runs for every whale or group each day, and is worth writing into its caller.
rule = register_jitable(**COMPILING, forceinline=True)


def _record(flags: str = "", integers: str = "", numbers: str = "") -> np.dtype:
    kinds = {"f8": numbers, "i8": integers, "?": flags}
    members = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype(members, align=True)


WHALE = _record(
    flags="alive female pregnant has_calved nursing",
    integers="identity mother unit born dies_on mates_on conceived",  # dates are days of the run
    numbers="""
        mass target_mass adult_mass growth_step carried condition
        costs fetal_growth milk_drunk wanted prey_eaten
    """,
)
UNIT = _record(
    # `mother` is the living mother of the whale that founded the unit, whose group it avoids.
    integers="members mother leader next group_size",
    numbers="hunters wanted group_hunters group_wanted energy kills",
)
STOCK = _record(numbers=" ".join([*parameter_names(Species), "harvest"]))
#: One age class of one species: the young of species s are at 2s, and its adults at 2s + 1.
QUARRY = _record(numbers="number mass energy encounters band_start lethal killed")
BIOLOGY = _record(numbers=" ".join(parameter_names(Biology)))
COUNTS = "births conceptions abortions starved other_deaths whale_days group_days hunter_days"
CLOCK = _record(integers="today whales_ever unit_slots", numbers=COUNTS)


class Whales(NamedTuple):
    """The whales, their units and what they remember."""

    whales: Array
    units: Array
    together: Array
    """Days that each pair of whales has spent in one group, but for those in `unsettled`."""
    unsettled: Array
    """Days that each pair of units has spent in one group since either last changed."""
    bonds: Array
    """Days together, summed over the pairs of whales in two units. Always up to date."""


class Prey(NamedTuple):
    stocks: Array
    quarry: Array
    vulnerability: Array
    """The chance of a kill, by quarry and then effective group size."""
    met: Array
    """The number of each quarry that each group met yesterday, by its leader."""


@rule
def look_up(table: Array, position: float) -> float:
    """Interpolate in a table. It is several times faster than the power or logistic it holds."""
    position = min(max(position, 0.0), len(table) - 1.001)
    below = np.uint32(position)  # unsigned, so that Numba does not test for a negative index
    return table[below] + (position - below) * (table[below + 1] - table[below])


@rule
def ramp(value: float, low: float, high: float) -> float:
    """0 up to `low`, 1 from `high`, and a straight line between."""
    return min(max((value - low) / (high - low), 0.0), 1.0)
