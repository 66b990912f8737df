"""Sets of simulations that differ in one thing, and share their luck."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from rkw.matrix import growth, perturbed, resampled_parameters
from rkw.matrix.lifecycle import IS_FECUNDITY, parameter_index
from rkw.population import Population
from rkw.viability.risk import Projection, with_errors
from rkw.viability.simulation import Catastrophe, assess

RESAMPLES = 1_000
ILLUSTRATIVE_CATASTROPHE = Catastrophe(probability=0.01, mortality=0.3)
ILLUSTRATIVE_HEADROOM = 1.1


def uncertain_rates(population: Population, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The `mean` and `periods` with which `assess` carries the sampling error of the rates.

    Parameters
    ----------
    population : Population
        The whales, with their rates, numbers and threshold.
    seed : int
        The source of random numbers.

    Returns
    -------
    mean, periods : ndarray
        1,000 sets of `rkw.matrix.resampled_parameters`.
    """
    return resampled_parameters(population.rates, population.female_share, RESAMPLES, seed)


def omitted_risks(population: Population, replicates: int, seed: int) -> dict[str, Projection]:
    """The base model, and the same with uncertain rates, a catastrophe, a ceiling, or several.

    The catastrophe (30% die, once a century) and the ceiling (10% above the largest count) are
    illustrations, not estimates.

    Parameters
    ----------
    population : Population
        The whales, with their rates, numbers and threshold.
    replicates : int
        The number of futures.
    seed : int
        Runs with one seed share their luck.

    Returns
    -------
    dict of Projection
        `base`, `uncertainty`, `catastrophe`, `ceiling`, `both` (the first two of these) and `all`.
    """
    most = np.fmax(population.rates["abundance"].max(), population.stage_counts.sum())
    uncertainty = {"periods": uncertain_rates(population, seed)[1]}
    catastrophe = {"catastrophe": ILLUSTRATIVE_CATASTROPHE}
    ceiling = {"ceiling": round(ILLUSTRATIVE_HEADROOM * most)}
    runs: dict[str, dict] = {
        "base": {},
        "uncertainty": uncertainty,
        "catastrophe": catastrophe,
        "ceiling": ceiling,
        "both": {**uncertainty, **catastrophe},
        "all": {**uncertainty, **catastrophe, **ceiling},
    }
    return {
        name: assess(population, replicates=replicates, seed=seed, **more)
        for name, more in runs.items()
    }


def shifted_periods(population: Population, mean: np.ndarray) -> np.ndarray:
    """The population's periods, moved so that they centre on the parameter vector `mean`.

    A rate that falls, or a fecundity, is scaled. A survival that rises has its *mortality*
    scaled, so that no period passes 1 and all reach 1 together.
    """
    now, periods = population.parameters, population.period_parameters
    scaled = np.where(now > 0, periods * mean / np.where(now > 0, now, 1), mean)
    spared = 1 - (1 - periods) * (1 - mean) / np.where(now < 1, 1 - now, 1)
    return np.where(~IS_FECUNDITY & (mean > now), spared, scaled)


def risk_as_rates_change(
    population: Population,
    rates: Sequence[str],
    best: np.ndarray,
    steps: int,
    replicates: int,
    seed: int,
) -> pd.DataFrame:
    """Risk under both kinds of draws as some rates change by the same proportion.

    In a declining population they rise until the first reaches its value in `best`. In a growing
    one they fall to zero.

    Parameters
    ----------
    population : Population
        The whales, with their rates, numbers and threshold.
    rates : sequence of str
        Names from `rkw.matrix.PARAMETERS`.
    best : ndarray
        A parameter vector, such as `rkw.matrix.best_parameters`.
    steps : int
        The number of points on each curve.
    replicates : int
        The number of futures.
    seed : int
        Runs with one seed share their luck.

    Returns
    -------
    DataFrame
        `draws`, the proportional `change`, `lambda`, and the chances of `extinction` and
        `quasi_extinction` in 100 years, each with its `_error`.
    """
    now, chosen = population.parameters, [parameter_index(name) for name in rates]
    room = [best[k] / now[k] - 1 for k in chosen if now[k] > 0]
    furthest = min(room, default=0) if growth(now) < 1 else -1
    run, rows = partial(assess, population, replicates=replicates, seed=seed), []
    for change in furthest * np.linspace(0, 1, steps) ** (2 if furthest < 0 else 1):
        mean = perturbed(now, rates, change)
        periods = shifted_periods(population, mean)
        for draws in ("binomial", "poisson"):
            result = run(draws=draws, mean=mean, periods=periods)
            row = {"draws": draws, "change": change + 0.0, "lambda": float(growth(mean))}
            rows.append(row | with_errors(result.risks))
    return pd.DataFrame(rows).drop(columns=["expected_minimum", "expected_minimum_error"])


def yearly_swing(paths: np.ndarray) -> float:
    """The standard deviation of the yearly change in numbers, in the median future.

    Parameters
    ----------
    paths : ndarray
        Numbers of whales by future and year.

    Returns
    -------
    float
        Whales a year.
    """
    return float(np.median(np.diff(paths, axis=1).std(axis=1, ddof=1)))
