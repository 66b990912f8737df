"""A scenario tried on the data at hand, and the check that is left if a series is missing."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from rkw.errors import InputError
from rkw.matrix import PARAMETERS, interval, tuljapurkar_growth
from rkw.population import Population
from rkw.salmon.links import Selection, parse_link
from rkw.salmon.outcomes import Outcome, Runs, outcome_of
from rkw.salmon.regression import METHODS, Method
from rkw.salmon.response import Response
from rkw.salmon.scenarios import HarvestChange, Scenario, combined_response, fishing_response
from rkw.salmon.series import MissingSeries, Salmon
from rkw.salmon.targets import check_target, crossings

_CHANGES = (-0.5, -0.1, 0, 0.5, 2, 10)
_DEEP_CUTS = (-10, -0.5)  # as far as a rate of 0 in every period
_CLOSURE_COLUMNS = (
    *("observed", "standard", "standard_low", "standard_high", "standard_links"),
    *("standard_outside", "report", "report_links"),
)


@dataclass(frozen=True, eq=False)
class Attempt:
    """A scenario with its fitted response, or with the reason why the data cannot give one.

    Parameters
    ----------
    scenario
        An entry of ``scenarios.csv``.
    response, reason
        Its response; or None, and why.
    """

    scenario: Scenario
    response: Response | None
    reason: str = ""


def attempt_all(
    scenarios: Sequence[Scenario],
    populations: Sequence[Population],
    salmon: Salmon,
    method: Method = "standard",
    select: Selection | None = None,
) -> list[Attempt]:
    """Fit the scenarios of these populations. Nothing stands in for a missing series.

    Parameters
    ----------
    scenarios
        From `rkw.inputs.read_scenarios`.
    populations, salmon
        As in `screen`.
    method, select
        As in `combined_response`.

    Returns
    -------
    list of Attempt
    """
    named = {population.name.casefold(): population for population in populations}

    def attempt(scenario: Scenario, population: Population) -> Attempt:
        try:
            response = combined_response(population, salmon, scenario.changes, method, select)
            return Attempt(scenario, response)
        except MissingSeries as error:
            missing = filter(None, dict.fromkeys(_missing(salmon, x) for x in scenario.changes))
            return Attempt(scenario, None, f"no {' or '.join(missing) or error.missing}")
        except InputError as error:
            return Attempt(scenario, None, str(error))

    return [attempt(x, whales) for x in scenarios if (whales := named.get(x.population.casefold()))]


def _missing(salmon: Salmon, change: HarvestChange) -> str:
    try:
        salmon.series(change.stock, change.measure)
    except MissingSeries as error:
        return error.missing
    return ""


def closures(
    populations: Sequence[Population], salmon: Salmon, draws: int, seed: int
) -> pd.DataFrame:
    """λ with the fishery closed on each series in turn, by each method on its own links.

    A series that cannot be fitted has no numbers; `missing` names a harvest rate that it lacks.

    Parameters
    ----------
    populations, salmon
        As in `screen`.
    draws, seed
        How many plausible slopes to draw for the intervals, and their seed.

    Returns
    -------
    pandas.DataFrame
    """
    rows = []
    for population, key in product(populations, salmon.abundances()):
        row = {"population": population.name, "stock": key.stock, "measure": key.measure}
        try:
            report, standard = (
                fishing_response(population, salmon, key.stock, key.measure, m) for m in METHODS
            )
        except InputError as error:
            rows.append(row | {"missing": getattr(error, "missing", None)})
            continue
        low, high = interval(standard.growth_draws(0, draws if standard.links else 1, seed))
        numbers = standard.growth(1), standard.growth(0), low, high, len(standard.links)
        values = (*numbers, standard.outside(0), report.growth(0), len(report.links))
        rows.append(row | dict(zip(_CLOSURE_COLUMNS, values, strict=True)))
    return pd.DataFrame(
        rows, columns=["population", "stock", "measure", *_CLOSURE_COLUMNS, "missing"]
    )


def target_rates(scenario: Scenario) -> list[str]:
    """The vital rates that a scenario's links name."""
    return [parse_link(link)[0] for change in scenario.changes for link in change.links]


def matched_outcome(
    population: Population,
    rates: Sequence[str],
    target: float,
    runs: Runs,
    horizon: int | None = None,
) -> Outcome:
    """Growth and risk after moving `rates` until stochastic growth equals `target`.

    No salmon enter, so this checks only the step from vital rates to risk. The means of the
    rates change by one proportion, and every period moves by the same amount, within 0 to 1.
    """
    check_target(target)
    mean, periods = population.parameters, population.period_parameters

    def moved(change: float) -> np.ndarray:
        return np.clip(periods + change * mean * np.isin(PARAMETERS, rates), 0, 1)

    def stochastic(change: float) -> float:
        return tuljapurkar_growth(moved(change))

    changes = crossings(stochastic, target, _CHANGES) or crossings(stochastic, target, _DEEP_CUTS)
    if not changes:
        raise InputError(f"no change in {', '.join(rates) or 'nothing'} gives λ = {target:g}")
    new = moved(changes[0])
    new_mean = np.clip(mean + (new - periods).mean(axis=0), 0, 1)
    return outcome_of(population, new_mean, new, runs, horizon=horizon)
