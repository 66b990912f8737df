"""Runs of the model, one or many."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from threading import Event

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rkw.cores import usable_cores
from rkw.limits import DEFAULT_SEED, MAX_YEARS, check_count
from rkw.transients import census
from rkw.transients.community import Model
from rkw.transients.world import World

Progress = Callable[[int], object] | None
"""Called with the number of years simulated since its last call."""


@dataclass(frozen=True, eq=False)
class Run:
    """One simulated history. Its tables are indexed by year, from 0.

    `years` has the `whales` at each summer's census, and the number in each class: `calves`,
    `juveniles` (1 to 9 years), `breeding_females` (10 to 39), `old_females` and `males`. Its other
    columns cover the year that follows: how many of each class survived and how many prey those
    ate; births, conceptions, abortions and deaths; and whale-days and group-days. `prey` and
    `kills` have a column for each species. `group_sizes` counts groups by day of the year (rows,
    from day 1) and size (columns, from 0; the last also holds any larger group).
    """

    model: Model
    years: pd.DataFrame
    prey: pd.DataFrame
    kills: pd.DataFrame
    group_sizes: NDArray[np.int64]

    @property
    def whales(self) -> NDArray[np.int64]:
        """The number of whales at each census."""
        return self.years["whales"].to_numpy()

    @property
    def extinction_year(self) -> int | None:
        """The first census with no whales, if there is one."""
        return int(np.argmin(self.whales)) if self.whales[-1] == 0 else None

    @property
    def mean_group_size(self) -> float:
        """Whales in a group, calves included, over all groups and days. NaN with no whales."""
        whale_days, group_days = self.years[["whale_days", "group_days"]].sum()
        return float(whale_days / group_days) if group_days else np.nan


def simulate(
    model: Model,
    years: int = MAX_YEARS,
    seed: int = DEFAULT_SEED,
    *,
    replicate: int = 0,
    progress: Progress = None,
) -> Run:
    """Run the model in daily steps. The first census is of the founders, in year 0.

    Each `replicate` of a seed is independent. If the whales die out, the prey carry on alone.
    """
    check_count("years", years, MAX_YEARS)
    check_count("the seed", seed, 2**63 - 1, least=0)
    world = World(model, np.random.Generator(np.random.SFC64([seed, replicate])))
    rows = np.empty((years, len(census.COLUMNS)))
    prey, kills = np.empty((2, years, len(model.prey)))
    for year in range(years):
        world.begin_year(year)
        rows[year], prey[year], kills[year] = census.follow_a_year(world)
        if progress:
            progress(1)
    table, names = census.as_table(rows), [species.name for species in model.prey]
    by_species = (pd.DataFrame(values, table.index, names) for values in (prey, kills.astype(int)))
    return Run(model, table, next(by_species), next(by_species), world.group_sizes)


def simulate_many(
    models: Sequence[Model], years: int, runs: int, seed: int, progress: Progress = None
) -> list[list[Run]]:
    """Several runs of each model, on all cores. The number of cores changes no result."""
    check_count("the number of runs", runs, 1_000)
    stopped = Event()

    def report(done: int) -> None:
        if stopped.is_set():
            raise InterruptedError
        if progress:
            progress(done)

    with ThreadPoolExecutor(usable_cores()) as pool:
        jobs = [
            [
                pool.submit(simulate, m, years, seed, replicate=r, progress=report)
                for r in range(runs)
            ]
            for m in models
        ]
        try:
            return [[job.result() for job in row] for row in jobs]
        finally:  # after an error or an interrupt, the other runs end within a year
            stopped.set()
            pool.shutdown(cancel_futures=True)
