"""What a fishing scenario means for growth and risk: the measures of the report's Table 6."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rkw.limits import DEFAULT_REPLICATES, DEFAULT_SEED, MAX_YEARS
from rkw.matrix import analyse, growth, interval, projection_matrix, tuljapurkar_growth
from rkw.population import Population
from rkw.salmon.response import SLOPE_DRAWS, Multiplier, Response
from rkw.viability.risk import Estimate, Projection, with_errors
from rkw.viability.simulation import Draws, assess


@dataclass(frozen=True)
class Runs:
    """How futures are simulated. Scenarios with the same settings share their random numbers.

    Parameters
    ----------
    draws, years, replicates, seed
        As in `rkw.viability.assess`.
    """

    draws: Draws = "binomial"
    years: int = 100
    replicates: int = DEFAULT_REPLICATES
    seed: int = DEFAULT_SEED

    def project(
        self, population: Population, periods: np.ndarray, mean: np.ndarray | None = None
    ) -> Projection:
        """Simulate the population at other rates.

        Parameters
        ----------
        population, periods, mean
            As in `rkw.viability.assess`.

        Returns
        -------
        rkw.viability.Projection
        """
        return assess(population, periods=periods, mean=mean, **vars(self))


@dataclass(frozen=True, eq=False)
class Outcome:
    """Growth and risk under one set of vital rates.

    Parameters
    ----------
    parameters, periods
        The mean vital rates and the female share; and the same for each period.
    growth, growth_interval
        λ of the mean matrix, and its 95% interval from the slopes' error alone. That has no
        width where no error is carried.
    stochastic_growth
        By Tuljapurkar's approximation over the period matrices.
    horizon, abundance
        The damping time under unchanged fishing, in years; and the expected whales by then.
    recovery
        The chance of each recovery target that falls within the years simulated.
    projection
        The simulated futures.
    """

    parameters: np.ndarray
    periods: np.ndarray
    growth: float
    growth_interval: tuple[float, float]
    stochastic_growth: float
    horizon: int
    abundance: float
    recovery: dict[str, Estimate]
    projection: Projection

    @property
    def matrix(self) -> np.ndarray:
        """The projection matrix at the mean rates."""
        return projection_matrix(self.parameters)

    def risk_change(self, baseline: Outcome) -> Estimate:
        """The change in quasi-extinction risk.

        Parameters
        ----------
        baseline
            An outcome with the same `Runs`.

        Returns
        -------
        rkw.viability.Estimate
            Its error is that of runs paired by their luck.
        """
        return self.projection.risk_change(baseline.projection)

    def measures(self) -> dict[str, float]:
        """Everything as plain numbers. Each simulated one has its Monte Carlo `_error`."""
        recovery = {f"recovery_{name}": chance for name, chance in self.recovery.items()}
        return {
            "lambda": self.growth,
            "lambda_low": self.growth_interval[0],
            "lambda_high": self.growth_interval[1],
            "stochastic_growth": self.stochastic_growth,
            "damping_time": self.horizon,
            "abundance_at_damping_time": self.abundance,
        } | with_errors(self.projection.risks | recovery)


def outcome_of(
    population: Population,
    mean: np.ndarray,
    periods: np.ndarray,
    runs: Runs,
    plausible: tuple[np.ndarray, np.ndarray] | None = None,
    horizon: int | None = None,
) -> Outcome:
    """The measures for given parameters. `plausible` holds draws of both, for the simulation."""
    means, sets = plausible or (mean[None], periods[None])
    projection = runs.project(population, sets, means)
    targets = [target for target in population.recovery_targets if target.years <= runs.years]
    hopeful = projection
    if runs.draws == "poisson" and targets:  # the report leaves demographic chance out of these
        years = max(target.years for target in targets)
        hopeful = Runs("none", years, runs.replicates, runs.seed).project(population, sets)
    if horizon is None:
        horizon = round(min(analyse(population.matrix).damping_time(), MAX_YEARS))
    expected = np.linalg.matrix_power(projection_matrix(sets).mean(axis=1), horizon)
    low, high = interval(growth(means))
    return Outcome(
        parameters=mean,
        periods=periods,
        growth=float(growth(mean)),
        growth_interval=(float(low), float(high)),
        stochastic_growth=tuljapurkar_growth(periods),
        horizon=horizon,
        abundance=float((expected @ population.stage_counts).sum(axis=1).mean()),
        recovery={x.name: hopeful.recovery(x.whales, x.years) for x in targets},
        projection=projection,
    )


def status_quo(population: Population, runs: Runs | None = None) -> Outcome:
    """Growth and risk at the observed rates.

    Parameters
    ----------
    population
        The whales.
    runs
        How to simulate; `Runs()` by default.

    Returns
    -------
    Outcome
    """
    return outcome_of(
        population, population.parameters, population.period_parameters, runs or Runs()
    )


def _plausible(
    response: Response, multiplier: Multiplier, seed: int
) -> tuple[np.ndarray, np.ndarray] | None:
    if response.method == "report" or not response.links or np.all(np.equal(multiplier, 1)):
        return None
    draws = multiplier, SLOPE_DRAWS, seed
    return response.parameters(*draws), response.period_parameters(*draws)


def run_scenario(response: Response, multiplier: Multiplier, runs: Runs | None = None) -> Outcome:
    """Growth and risk with harvest rates times `multiplier`.

    Under `standard`, each simulated future keeps one plausible set of slopes for life, so the
    risks carry the slopes' error. The report's method takes the slopes as known.

    Parameters
    ----------
    response
        From `fishing_response` or `combined_response`.
    multiplier
        One number, or one for each stock. 0 closes the fishery.
    runs
        How to simulate; `Runs()` by default.

    Returns
    -------
    Outcome

    Examples
    --------
    >>> from rkw.inputs import open_folder, read_salmon
    >>> from rkw.salmon import fishing_response
    >>> whales, runs = open_folder().population("SRKW"), Runs(replicates=500)
    >>> closed = run_scenario(fishing_response(whales, read_salmon(), "FALL"), 0, runs)
    >>> closed.risk_change(status_quo(whales, runs)).value < 0
    True
    """
    runs = runs or Runs()
    mean, periods = response.parameters(multiplier), response.period_parameters(multiplier)
    plausible = _plausible(response, multiplier, runs.seed)
    return outcome_of(response.population, mean, periods, runs, plausible)


def harvest_curve(
    response: Response, multipliers: Sequence[float], runs: Runs | None = None
) -> pd.DataFrame:
    """`Outcome.measures` for each `harvest` multiplier, on common random numbers.

    `risk_low` and `risk_high` are the quasi-extinction risks with the slopes that give the two
    ends of λ's interval. `outside` is that of `Response.outside`.

    Parameters
    ----------
    response, runs
        As in `run_scenario`.
    multipliers
        The harvests to try.

    Returns
    -------
    pandas.DataFrame
    """
    runs, rows = runs or Runs(), []
    for multiplier in multipliers:
        outcome = run_scenario(response, multiplier, runs)
        risks = [outcome.projection.quasi_extinction.value]
        if plausible := _plausible(response, multiplier, runs.seed):
            means, sets = plausible
            ends = (np.abs(growth(means) - end).argmin() for end in outcome.growth_interval)
            futures = (runs.project(response.population, sets[i], means[i]) for i in ends)
            risks = [future.quasi_extinction.value for future in futures]
        rows.append(
            {"harvest": multiplier, **outcome.measures()}
            | {"risk_low": min(risks), "risk_high": max(risks)}
            | {"outside": response.outside(multiplier)}
        )
    return pd.DataFrame(rows)
