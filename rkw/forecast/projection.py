"""Futures from the whales alive at the last census, and the risks read from them."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit

from rkw.cores import usable_cores
from rkw.errors import InputError
from rkw.forecast.model import STRUCTURES, Model, RateDraw, crowding_of, draw_parameters
from rkw.forecast.record import Record, living_whales
from rkw.individuals.growth import births_by_age
from rkw.individuals.stages import ADULT_AGE, BREEDING_AGES, LAST_BREEDING_AGE
from rkw.lifetable.lotka import lotka_root
from rkw.limits import DEFAULT_REPLICATES, DEFAULT_SEED, check_count, check_run
from rkw.viability import Catastrophe, Estimate, Projection
from rkw.viability.risk import chance_by_year, share_estimate

#: The quantiles of the 90% range, with the median between them.
RANGE = (0.05, 0.5, 0.95)
HORIZON = 30  # years to the count that the book quotes: about a generation
MAX_COUNTS = 50_000_000
_FOLLOWED = 400  # whales followed one by one, unless the population starts with over half as many
_BATCH = 500  # futures that share a random stream; fixed, so that cores do not matter

#: For a structure and a batch: what to add to the logits of survival and fecundity, by future.
Shift = Callable[[str, int, int], np.ndarray]


@dataclass(frozen=True)
class WhatIf:
    """Assumptions that a forecast can add. None of them is estimated from the censuses.

    Parameters
    ----------
    births, deaths : float
        Lasting factors on every chance of calving, and of dying.
    female_share : float, optional
        The chance that a calf is female, in place of the fitted one.
    inbreeding : float
        B, in haploid lethal equivalents. Survival to age 40 is multiplied by exp(-B ΔF)
        (Kardos et al. 2023). ΔF is zero for the whales alive today. For those born later it
        has grown by 1 / 2Ne a generation, with Ne = 4MF / (M + F) from that future's mature
        males and breeding females.
    catastrophe : rkw.viability.Catastrophe, optional
        An event that may strike in any year.
    """

    births: float = 1.0
    deaths: float = 1.0
    female_share: float | None = None
    inbreeding: float = 0.0
    catastrophe: Catastrophe | None = None

    def __post_init__(self) -> None:
        limits = {"births": 100, "deaths": 100, "female_share": 1, "inbreeding": 1000}
        for name, most in limits.items():
            if (value := getattr(self, name)) is not None and not 0 <= value <= most:
                raise InputError(f"{name} must be a number from 0 to {most}, not {value}")


@dataclass(frozen=True, eq=False)
class Forecast(Projection):
    """Simulated futures. `project` makes them.

    It is a `rkw.viability.Projection`, with all its measures of risk, and keeps every path.

    Parameters
    ----------
    mean, sd, minima, paths, threshold, fallen, risen
        As in `rkw.viability.Projection`. Year 0 holds the whales of the last census.
    record : Record
        The censuses that it starts from.
    structures : ndarray
        The name of each future's structure.
    barren_from : ndarray
        The first year in which no breeding is possible any more; past the last, if there is none.
    """

    record: Record
    structures: np.ndarray
    barren_from: np.ndarray

    @property
    def years(self) -> int:
        """How many years it looks ahead."""
        return len(self.mean) - 1

    @cached_property
    def numbers(self) -> pd.DataFrame:
        """The `mean`, the `median` and the 90% range from `low` to `high`, by calendar year."""
        columns = dict(zip(("low", "median", "high"), self.quantiles(RANGE), strict=True))
        years = pd.Index(self.record.end + np.arange(self.years + 1), name="year")
        return pd.DataFrame({"mean": self.mean, **columns}, years)

    @property
    def functional_extinction(self) -> Estimate:
        """The chance that no female will ever again be of breeding age beside a mature male."""
        return share_estimate(float(np.mean(self.barren_from <= self.years)), self.replicates)

    @cached_property
    def by_structure(self) -> dict[str, "Forecast"]:
        """The futures of each structure alone."""
        own = {x: self.structures == x for x in STRUCTURES if x in self.structures}
        return {
            x: _summed_up(
                self.record, self.paths[keep], self.structures[keep], self.barren_from[keep]
            )
            for x, keep in own.items()
        }

    @property
    def goals(self) -> pd.DataFrame:
        """For each recovery target in time: the chance of its `number`, and of its `growth`.

        The second is the chance of averaging the plan's growth from now over the target's years.
        """
        goal = self.record.growth_goal or np.nan
        rows = [
            (x.name, x.whales, x.years, chance.value, np.mean(grown >= goal**x.years) + 0 * goal)
            for x, chance in self.recoveries(self.record.targets).items()
            for grown in [self.paths[:, x.years] / self.paths[:, 0]]
        ]
        return pd.DataFrame(rows, columns=["name", "whales", "years", "number", "growth"])


def _summed_up(
    record: Record, paths: np.ndarray, structures: np.ndarray, barren_from: np.ndarray
) -> Forecast:
    def by_year(events: np.ndarray) -> np.ndarray:
        return np.concatenate([[0], chance_by_year(events[:, 1:])])

    return Forecast(
        mean=paths.mean(axis=0),
        sd=paths.std(axis=0, ddof=len(paths) > 1),
        minima=paths[:, 1:].min(axis=1),
        paths=paths,
        threshold=record.threshold,
        fallen={floor: by_year(paths <= floor) for floor in (0, record.threshold)},
        risen={x.whales: by_year(paths >= x.whales) for x in record.targets},
        record=record,
        structures=structures,
        barren_from=barren_from,
    )


def batches(replicates: int, structure: str | None = None) -> list[tuple[str, int, int]]:
    """The structure, number and size of each batch. Every structure gets as many futures."""
    if structure not in (None, *STRUCTURES):
        raise InputError(f"unknown model {structure!r}; there is {', '.join(STRUCTURES)}")
    names = [structure] if structure else STRUCTURES
    each = -(-replicates // len(names))
    firsts = range(0, each, _BATCH)
    return [(x, first // _BATCH, min(_BATCH, each - first)) for x in names for first in firsts]


def generation_time(record: Record) -> float:
    """The mean age of the mothers, or the middle of the breeding ages if none is known."""
    births = record.ages["births"]
    return float(
        births @ record.ages["age"] / births.sum() if births.any() else BREEDING_AGES.mean()
    )


def run_futures(
    model: Model,
    what_if: WhatIf,
    years: int,
    replicates: int,
    seed: int,
    structure: str | None = None,
    shift: Shift | None = None,
    luck: int = 0,
) -> Forecast:
    """`project`, with shifts of the logits. Another `luck` keeps the parameters, and only them."""
    from rkw.forecast.kernel import simulate

    check_run(replicates, years)
    check_count("seed", seed, 2**63 - 1, 0)
    if replicates * years > MAX_COUNTS:
        raise InputError(
            f"{replicates:,} futures of {years:,} years would keep more than {MAX_COUNTS:,} "
            "counts; ask for fewer replicates or years"
        )
    record, event = model.record, what_if.catastrophe or Catastrophe(0, 0)
    founders, counts = living_whales(record), record.counts
    seen = float(counts.min()), float(counts.mean()), float(counts.max())
    load = what_if.inbreeding / generation_time(record)
    change: Any = tuple(
        map(float, (what_if.deaths, what_if.births, event.probability, event.mortality, load))
    )
    most = max(_FOLLOWED, 2 * len(founders))

    def run(batch: tuple[str, int, int]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        name, number, size = batch
        *rates, female_share = draw_parameters(model, name, number, size, seed)
        if what_if.female_share is not None:
            female_share = np.full(size, float(what_if.female_share))
        shifts = shift(*batch) if shift else np.zeros((2, size))
        yearly = np.stack(
            [
                np.column_stack([own, x.crowding, x.last_year, x.sd, x.correlation])
                for x, own in zip(rates, shifts, strict=True)
            ],
            axis=1,
        )
        dying, barren = (np.exp(-np.clip(x.logits, -100, 100)) for x in rates)
        sequence = np.random.SeedSequence([seed, STRUCTURES.index(name), number, 1 + luck])
        keys = sequence.generate_state(size, np.uint64)
        paths, barren_from = np.zeros((size, years + 1)), np.zeros(size, np.int64)
        rules = (dying, barren, female_share, yearly, seen, change, most)
        simulate(founders, record.end, keys, *rules, paths, barren_from)
        return paths, np.full(size, name), barren_from

    with ThreadPoolExecutor(usable_cores()) as pool:
        parts = list(pool.map(run, batches(replicates, structure)))
    return _summed_up(record, *map(np.concatenate, zip(*parts, strict=True)))


def project(
    model: Model,
    what_if: WhatIf | None = None,
    *,
    years: int = 100,
    replicates: int = DEFAULT_REPLICATES,
    seed: int = DEFAULT_SEED,
    structure: str | None = None,
) -> Forecast:
    """Follow every whale alive at the last census, and its descendants.

    Each future draws its own parameters, and carries on from the last census's year effects.
    Known sexes are kept. A female of 10 to 42 may calve if she did not the year before and a
    male of 13 or more is alive. Then every whale, the newborns included, may die. Crowding never
    does more good than it does at some count in the record. Runs with one seed share their luck.

    Parameters
    ----------
    model : Model
        The fitted rates.
    what_if : WhatIf, optional
        Assumptions to add.
    years : int
        How far to look ahead.
    replicates : int
        The number of futures, rounded up so that each structure has as many.
    seed : int
        The random seed.
    structure : str, optional
        One of `STRUCTURES` alone, in place of the four together.

    Returns
    -------
    Forecast
    """
    return run_futures(model, what_if or WhatIf(), years, replicates, seed, structure)


def growth_of(
    record: Record,
    draws: tuple[RateDraw, RateDraw, np.ndarray],
    shifts: np.ndarray | tuple[float, float] = (0, 0),
) -> np.ndarray:
    """λ of each draw at today's count, and at the mean year effects expected over the horizon."""
    *rates, female_share = draws
    crowding = crowding_of(record.counts.iloc[-1], record)

    def chances(rate: RateDraw, shift: np.ndarray | float) -> np.ndarray:
        lasting = np.power.outer(rate.correlation, range(1, HORIZON + 1)).mean(axis=1)
        shared = lasting * rate.last_year + rate.crowding * crowding + shift
        return expit(rate.logits[:, :LAST_BREEDING_AGE] + shared[:, None])

    survival, fecundity = map(chances, rates, shifts)
    births = np.pad(births_by_age(fecundity), [(0, 0), (ADULT_AGE - 1, 0)])
    return np.asarray(lotka_root(female_share[:, None] * survival.cumprod(axis=1) * births))
