"""The daily loop, which is the one compiled entry to the model."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from numba import njit
from numpy.random import Generator

from rkw.transients.energy import assess_needs, feed
from rkw.transients.groups import regroup
from rkw.transients.hunting import hunt
from rkw.transients.life import life_events
from rkw.transients.memory import remember
from rkw.transients.parameters import YEAR
from rkw.transients.prey import prey_day
from rkw.transients.state import COMPILING, LARGEST_GROUP, Array, Prey, Whales


class Tables(NamedTuple):
    """What stays the same throughout a run."""

    biology: Array
    baseline: Array
    metabolism: Array
    appetites: Array


@cache
def daily_loop() -> Callable[..., int]:
    """The function that moves a run on by some days. It is compiled on its first call."""
    # Numba's cache sees edits to this file alone, but its key includes a closure's variables.
    here = Path(__file__).parent
    sources = map(Path.read_bytes, [*sorted(here.glob("*.py")), here.parent / "sampling.py"])
    version = int(hashlib.sha256(b"".join(sources)).hexdigest()[:8], 16)

    @njit(cache=True, nogil=True, **COMPILING)
    def advance(
        state: Whales,
        prey: Prey,
        tables: Tables,
        clocks: Array,
        scratch: Array,
        group_sizes: Array,
        rng: Generator,
        days: int,
    ) -> int:
        whales, units = state.whales, state.units
        biology, clock = tables.biology[0], clocks[0]
        for _ in range(days):
            clock.today += 1
            slots, day_of_year = clock.unit_slots, clock.today % YEAR + 1
            prey_day(prey.stocks, prey.quarry, day_of_year)
            for u in range(slots):
                units[u].hunters = units[u].wanted = 0.0
            assess_needs(whales, units, biology, tables.metabolism, tables.appetites, clock.today)
            regroup(whales, units, state.bonds, scratch[:slots], prey, biology, rng)
            remember(units, state.unsettled, state.bonds, slots)
            hunt(units, slots, prey, rng)
            feed(whales, units, biology)
            for u in range(slots):
                group = units[u]
                if group.leader == u:
                    group_sizes[day_of_year - 1, min(group.group_size, LARGEST_GROUP)] += 1
                    clock.group_days += 1
                    clock.whale_days += group.group_size
                    clock.hunter_days += group.group_hunters
            life_events(state, prey.met, tables.baseline, biology, clock, rng)
        return version

    return advance
