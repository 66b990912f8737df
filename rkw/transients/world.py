"""A population of whales and its prey, which can be moved on by days and looked into."""

from dataclasses import astuple

import numpy as np
from numpy.random import Generator

from rkw.errors import InputError
from rkw.transients import energy, hunting
from rkw.transients.community import Model
from rkw.transients.day import Tables, daily_loop
from rkw.transients.founders import found
from rkw.transients.parameters import MAX_WHALES, YEAR
from rkw.transients.prey import first_quarry, stocks_in
from rkw.transients.state import (
    BIOLOGY,
    CLOCK,
    LARGEST_GROUP,
    NOBODY,
    UNIT,
    WHALE,
    Array,
    Prey,
    Whales,
)

_SLOTS_AT_A_TIME = 16
_RUNAWAY = 20


def _enlarged(array: Array, *shape: int) -> Array:
    larger = np.zeros(shape, array.dtype)
    larger[tuple(map(slice, array.shape))] = array
    return larger


class World:
    """The state of one run, starting on the census day of year 0."""

    def __init__(self, model: Model, rng: Generator) -> None:
        self.model, self.rng = model, rng
        biology = np.array([astuple(model.biology)], BIOLOGY)
        baseline = np.array(astuple(model.demography), float)
        self.tables = Tables(biology, baseline, *energy.tabulate(model.biology))
        self.clocks = np.zeros(1, CLOCK)
        self.clocks["today"] = model.biology.census_day - 1
        self.group_sizes = np.zeros((YEAR, LARGEST_GROUP + 1), np.int64)
        met = np.zeros((0, 2 * len(model.prey)))
        self.prey = Prey(
            stocks_in(model, 0), first_quarry(model), hunting.tabulate(model.prey), met
        )
        self._most_prey = np.repeat([_RUNAWAY * max(s.start, s.capacity) for s in model.prey], 2)
        pairs = np.zeros((0, 0), np.int32)
        self.state = Whales(np.zeros(0, WHALE), np.zeros(0, UNIT), pairs, pairs, pairs)
        self._make_room(int(model.biology.founders))
        if model.biology.founders:
            found(self.named(), self.clocks.view(np.recarray)[0], model, rng)

    def named(self) -> Whales:
        """The state with its fields as attributes, as the rules need outside the compiled loop."""
        whales, units, *memory = self.state
        return Whales(whales.view(np.recarray), units.view(np.recarray), *memory)

    def begin_year(self, year: int) -> None:
        """Start or end the regime shifts and harvests that fall in a year."""
        if any(year in (event.first_year, event.last_year + 1) for event in self.model.events):
            self.prey = self.prey._replace(stocks=stocks_in(self.model, year))

    def advance(self, days: int) -> None:
        """Move on by up to a year, in which only whales that are now pregnant can give birth."""
        whales = self.state.whales
        alive = whales["alive"]
        if (count := np.count_nonzero(alive)) > MAX_WHALES:
            raise InputError(
                f"the whales passed the limit of {MAX_WHALES:,} in year"
                f" {self.clocks['today'][0] // YEAR}; give them less prey or fewer years"
            )
        if (runaway := self.prey.quarry["number"] > self._most_prey).any():
            raise InputError(
                f"{self.model.prey[runaway.argmax() // 2].name} grew past the limit of {_RUNAWAY}"
                " times its capacity; its rates must fall more with density"
            )
        self._make_room(int(count + np.count_nonzero(alive & whales["pregnant"])))
        scratch = np.empty(len(self.state.units), self.state.bonds.dtype)
        daily_loop()(
            self.state,
            self.prey,
            self.tables,
            self.clocks,
            scratch,
            self.group_sizes,
            self.rng,
            min(days, YEAR),
        )

    def _make_room(self, needed: int) -> None:
        had = len(self.state.whales)
        if needed <= had:
            return
        slots = needed + _SLOTS_AT_A_TIME
        self.state = Whales(*(_enlarged(part, *[slots] * part.ndim) for part in self.state))
        for link in ("mother", "leader", "next"):
            self.state.units[link][had:] = NOBODY
        met = self.prey.met
        self.prey = self.prey._replace(met=_enlarged(met, slots, met.shape[1]))
