"""What a simulation found, with the Monte Carlo error of each measure."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from rkw.errors import InputError


class Estimate(NamedTuple):
    """A simulated value and its Monte Carlo standard error."""

    value: float
    error: float


def share_estimate(share: float, replicates: int) -> Estimate:
    """A share of the replicates. If none or all were hit, the error is that of a single hit."""
    hits = min(max(share * replicates, 1), max(replicates - 1, 0.5)) / replicates
    return Estimate(float(share), float(np.sqrt(hits * (1 - hits) / replicates)))


def mean_estimate(values: np.ndarray) -> Estimate:
    error = values.std(ddof=1) / np.sqrt(len(values)) if len(values) > 1 else np.nan
    return Estimate(float(values.mean()), float(error))


@dataclass(frozen=True, eq=False)
class Projection:
    """The futures of one population. Arrays by year begin with the starting year, 0."""

    mean: np.ndarray
    """The mean number of whales, by year."""
    sd: np.ndarray
    """Its standard deviation between replicates, by year."""
    minima: np.ndarray
    """The smallest number that each replicate reached, from year 1 on."""
    paths: np.ndarray
    """The numbers by replicate and year, for the first 10,000 replicates."""
    threshold: float
    """The number at or below which the population is quasi-extinct."""
    fallen: dict[float, np.ndarray]
    """For 0 and `threshold`: the share of replicates that had fallen that low, by year."""
    risen: dict[float, np.ndarray]
    """For each target: the share of replicates that had reached it, by year."""

    @property
    def replicates(self) -> int:
        return len(self.minima)

    def risk(self, whales: float) -> Estimate:
        """The interval extinction risk: the chance of `whales` or fewer at least once."""
        return share_estimate(float(np.mean(self.minima <= whales)), self.replicates)

    @property
    def extinction(self) -> Estimate:
        """The chance that no whale is left."""
        return self.risk(0)

    @property
    def quasi_extinction(self) -> Estimate:
        """The chance of falling to `threshold` or below at least once."""
        return self.risk(self.threshold)

    @property
    def expected_minimum(self) -> Estimate:
        """The mean of the smallest number reached."""
        return mean_estimate(self.minima)

    def recovery(self, whales: float, years: int) -> Estimate:
        """The chance of reaching one of the simulation's targets within `years`."""
        if whales not in self.risen or not 0 <= years < len(self.mean):
            raise InputError(f"the simulation did not follow {whales:g} whales for {years} years")
        return share_estimate(self.risen[whales][years], self.replicates)

    def years_to_risk(self, chance: float = 0.5) -> int | None:
        """The first year by which quasi-extinction is this likely, or None if it never is."""
        years = np.flatnonzero(self.fallen[self.threshold] >= chance)
        return int(years[0]) if years.size else None

    def quantiles(self, levels: ArrayLike = (0.025, 0.5, 0.975)) -> np.ndarray:
        """Quantiles of `paths`, with shape (levels, years + 1)."""
        return np.quantile(self.paths, np.asarray(levels), axis=0)
