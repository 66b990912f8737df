"""The yearly count of a run, taken in summer as a field study would take it."""

import numpy as np
import pandas as pd

from rkw.transients.parameters import YEAR
from rkw.transients.state import COUNTS, Array
from rkw.transients.world import World

CLASSES = ("calves", "juveniles", "breeding_females", "old_females", "males")
_CALF, _JUVENILE, _BREEDING, _OLD, _MALE = range(len(CLASSES))
ADULT_AGE, OLD_AGE = 10, 40
_BY_CLASS = ("{}", "{}_surviving", "{}_prey_eaten")
COLUMNS = [*(name.format(c) for name in _BY_CLASS for c in CLASSES), *COUNTS.split()]


def follow_a_year(world: World) -> tuple[Array, Array, Array]:
    """Count the whales and prey, and follow them to the next census.

    Returns a row of `COLUMNS`, the number of each prey species, and the number killed.
    """
    whales, quarry = world.state.whales, world.prey.quarry
    slots = np.flatnonzero(whales["alive"])
    identities = whales["identity"][slots]
    ages = (world.clocks["today"] - whales["born"][slots]) / YEAR
    classes = np.searchsorted([1, ADULT_AGE, OLD_AGE], ages, side="right")
    classes[(classes >= _BREEDING) & ~whales["female"][slots]] = _MALE
    prey = quarry["number"][::2] + quarry["number"][1::2]
    whales["prey_eaten"] = quarry["killed"] = 0
    counts = world.clocks.view(float)[: len(COUNTS.split())]  # numbers come first in a record
    counts[:] = 0

    world.advance(YEAR)

    whales = world.state.whales
    survived = whales["alive"][slots] & (whales["identity"][slots] == identities)
    eaten = survived * whales["prey_eaten"][slots]
    sums = [np.bincount(classes, weights, len(CLASSES)) for weights in (None, survived, eaten)]
    return np.concatenate([*sums, counts]), prey, quarry["killed"][::2] + quarry["killed"][1::2]


def as_table(rows: Array) -> pd.DataFrame:
    """Rows of `COLUMNS` as a table by year, with the total number of whales."""
    table = pd.DataFrame(rows, columns=COLUMNS).rename_axis("year")
    whole = [name for name in COLUMNS if not name.endswith(("_prey_eaten", "hunter_days"))]
    table[whole] = table[whole].astype(int)
    table.insert(0, "whales", table[list(CLASSES)].sum(axis=1))
    return table
