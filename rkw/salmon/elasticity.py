"""How much λ depends on salmon: elasticities, contributions and targets (section 2.5)."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rkw.limits import DEFAULT_SEED
from rkw.matrix import best_parameters, growth, interval, rate_elasticities
from rkw.matrix.lifecycle import parameter_index
from rkw.population import Population
from rkw.salmon.links import Curves, Link, draw_curves, fit_links
from rkw.salmon.regression import Method
from rkw.salmon.screening import best_lags, screen, significant
from rkw.salmon.series import CUMULATIVE, Salmon
from rkw.salmon.targets import check_target, crossings

STEP = 0.1  # the report measures an elasticity over a rise of 10% in salmon
_FACTORS = (0, 0.5, 1, 2, 5, 20)  # multiples of the salmon within which a target is sought
_COLUMNS = [
    *("stock", "measure", "cumulative", "vital_rates", "lags"),
    *(f"{variant}{end}" for variant in ("direct", "chain") for end in ("", "_low", "_high")),
    "contribution",
]


def _variants(
    population: Population, link: Link, curve: Link | Curves, elasticity: np.ndarray
) -> np.ndarray:
    """The direct and the chain-rule elasticity, on a last axis."""
    rates = curve.predict(link.data["salmon"].mean() * np.array([1, 1 + STEP]))
    parameters = np.tile(population.parameters, (*rates.shape, 1))
    parameters[..., parameter_index(link.vital_rate)] = rates
    lambdas = growth(parameters)
    direct = lambdas[..., 1] / lambdas[..., 0] - 1
    chain = elasticity * (rates[..., 1] / rates[..., 0] - 1)
    return np.stack([direct, chain], axis=-1) / STEP


def by_series(links: Sequence[Link]) -> list[tuple[Link, ...]]:
    """Links grouped by series, with the five-year means apart, as the report adds them."""
    groups: dict[object, tuple[Link, ...]] = {}
    for link in links:
        group = link.key, link.lag == CUMULATIVE
        groups[group] = (*groups.get(group, ()), link)
    return list(groups.values())


def salmon_elasticities(
    population: Population,
    groups: Sequence[Sequence[Link]],
    rate_draws: np.ndarray | None = None,
    draws: int = 1_000,
    seed: int = DEFAULT_SEED,
) -> pd.DataFrame:
    r"""The proportional change in λ for a proportional change in salmon, for groups of links.

    The links of a group share a series and act on different rates, so their elasticities add.
    Both variants raise the mean salmon by 10%. `direct` puts the two predicted rates into the
    matrix. `chain` is :math:`\epsilon_v\,(\Delta v / v) / (\Delta x / x)`, where
    :math:`\epsilon_v` is the median of `rate_draws`: the rates' elasticities over random
    matrices, shape (matrices, 10). By default it is the elasticity at the mean.

    The 95% intervals carry the slope's error and, for `chain`, the spread of `rate_draws`.
    `contribution` is `chain` times the salmon's coefficient of variation: their part in the
    coefficient of variation of λ.
    """
    if rate_draws is None:
        rate_draws = rate_elasticities(population.parameters)[None]
    middle = np.median(rate_draws, axis=0)
    picked = rate_draws[np.arange(draws) % len(rate_draws)]
    rows = []
    for links in groups:
        estimate, spread, contribution = np.zeros(2), np.zeros((draws, 2)), 0.0
        for link, curves in zip(links, draw_curves(links, draws, seed), strict=True):
            place, salmon = parameter_index(link.vital_rate), link.data["salmon"]
            own = _variants(population, link, link, middle[place])
            estimate += own
            spread += _variants(population, link, curves, picked[:, place])
            contribution += own[1] * salmon.std() / salmon.mean()
        key, numbers = links[0].key, np.vstack([estimate, interval(spread)]).T.ravel()
        rows.append(
            (
                *(key.stock, key.measure, all(link.lag == CUMULATIVE for link in links)),
                *(tuple(link.vital_rate for link in links), tuple(link.lag for link in links)),
                *numbers,
                contribution,
            )
        )
    return pd.DataFrame(rows, columns=_COLUMNS)


def linear_salmon_change(population: Population, elasticity: float, target: float) -> float:
    """The proportional change in salmon for a target λ, by the report's equation 8."""
    check_target(target)
    gap = target / float(growth(population.parameters)) - 1
    return gap / elasticity if elasticity else np.nan


def salmon_change(population: Population, links: Sequence[Link], target: float) -> float | None:
    """The proportional change in salmon, in every year, that gives a target λ.

    Each mean rate moves by the change that its link predicts, but survival stops at 1 and
    fecundity at its mean + 1.96 SD. It is None if nothing from no salmon to 20 times as many
    reaches the target.
    """
    check_target(target)
    mean = population.parameters
    best = best_parameters(population.rates, population.female_share)
    runs = [link.data["salmon"].to_numpy() for link in links]

    def growth_at(factor: float) -> float:
        parameters = mean.copy()
        for link, salmon in zip(links, runs, strict=True):
            change = link.predict(factor * salmon) - link.predict(salmon)
            parameters[parameter_index(link.vital_rate)] += change.mean()
        return float(growth(np.clip(parameters, 0, best)))

    changes = (factor - 1 for factor in crossings(growth_at, target, _FACTORS))
    return min(changes, key=abs, default=None)


def salmon_dependence(
    population: Population,
    salmon: Salmon,
    method: Method = "standard",
    rate_draws: np.ndarray | None = None,
    draws: int = 1_000,
    seed: int = DEFAULT_SEED,
) -> pd.DataFrame:
    """The elasticity of λ to each salmon series that has a link, the largest first.

    Links are those of `screen` with p < 0.05, each rate at its best lag, with five-year means kept
    apart. Their elasticities add. Being selected, they describe the screen, and are no estimate
    of the whole effect of salmon: `fishing_response` gives that.

    Parameters
    ----------
    population, salmon, method
        As in `screen`.
    rate_draws
        λ's elasticities to the rates, as random matrices by 10 parameters; by default, those of
        the mean matrix.
    draws, seed
        How many plausible slopes to draw for the intervals, and their seed.

    Returns
    -------
    pandas.DataFrame
        `direct` puts the rates predicted for 10% more salmon into the matrix, and `chain`
        multiplies their proportional change by λ's elasticity to each; `_low` and `_high` are 95%
        limits. `contribution` is the series' part in the coefficient of variation of λ. `steady`
        and `recovery` are the proportional changes in salmon that give λ = 1 and the recovery
        goal, or NaN; `_linear` marks the value by the report's equation 8.
    """
    rows = best_lags(significant(screen([population], salmon, method)), cumulative_apart=True)
    groups = by_series(fit_links(population, salmon, rows, method))
    table = salmon_elasticities(population, groups, rate_draws, draws, seed)
    for name, target in (("steady", 1.0), ("recovery", population.recovery_growth)):
        exact = [target and salmon_change(population, links, target) for links in groups]
        linear = [target and linear_salmon_change(population, e, target) for e in table["chain"]]
        table[name], table[f"{name}_linear"] = np.array([exact, linear], dtype=float)
    return table.sort_values("chain", ascending=False, ignore_index=True)
