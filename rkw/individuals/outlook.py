"""What the simulated futures say: chances of decline and recovery, and how well they fared."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rkw.individuals.projection import Projection, project
from rkw.individuals.rates import RateDraws
from rkw.individuals.starting import starting_whales
from rkw.individuals.summaries import pod_summaries
from rkw.individuals.tallies import ALL_PODS, WhaleTallies
from rkw.limits import DEFAULT_SEED


@dataclass(frozen=True)
class Goals:
    """Benchmarks of recovery and risk. The defaults are those of Ward et al. (2013, pp. 37-39)."""

    whales: int = 95
    """The Puget Sound Partnership's goal for the Southern Residents."""
    growth: float = 1.023
    downlisting_years: int = 14
    delisting_years: int = 28
    """How long the mean growth must last."""
    females: int = 30
    """With fewer females under 43 than this, the population is quasi-extinct."""


_GOALS = Goals()


def _sustained(whales: np.ndarray, growth: float, years: int) -> np.ndarray:
    """Whether each run has, by each year, averaged this growth over some span of `years`."""
    met = np.zeros(whales.shape, dtype=bool)
    before, after = whales[:, :-years], whales[:, years:]
    met[:, years:] = (after >= before * growth**years) & (before > 0)
    return np.logical_or.accumulate(met, axis=1)


def chances(projection: Projection, goals: Goals = _GOALS) -> pd.DataFrame:
    """The share of runs that meet each benchmark, by `chinook` level and `year`.

    `decline` (fewer whales than at the start) and `goal` (at least `goals.whales`) are for that
    year itself. `downlisting`, `delisting` and `few_females` are for any time up to that year.
    """
    tables = []
    for level, females in zip(projection.levels, projection.females, strict=True):
        whales = projection.whales(level)
        events = {
            "decline": whales < whales[:, :1],
            "goal": whales >= goals.whales,
            "downlisting": _sustained(whales, goals.growth, goals.downlisting_years),
            "delisting": _sustained(whales, goals.growth, goals.delisting_years),
            "few_females": np.logical_or.accumulate(females < goals.females, axis=1),
        }
        shares = {name: met.mean(axis=0) for name, met in events.items()}
        table = pd.DataFrame({"chinook": level, "year": range(whales.shape[1]), **shares})
        tables.append(table.iloc[1:])
    return pd.concat(tables, ignore_index=True)


def risk_by_start(
    rates: RateDraws,
    tallies: WhaleTallies,
    years: Iterable[int],
    *,
    goals: Goals = _GOALS,
    replicates: int = 1_000,
    seed: int = DEFAULT_SEED,
) -> pd.DataFrame:
    """The 30-year risk from each year's whales, at mean salmon (Ward et al. 2013, Figure 23).

    The rates are the same throughout, so the risk differs only through the whales' number, ages
    and sexes. `growth` is the observed yearly growth from the year before to the year after.
    """
    counts, rows = tallies.counts.where(tallies.counts > 0), []
    for year in years:
        futures = project(rates, starting_whales(tallies, year), replicates=replicates, seed=seed)
        rows.append(
            {
                "year": year,
                "females": futures.females[0, :, 0].mean(),
                "growth": np.sqrt(counts.get(year + 1, np.nan) / counts.get(year - 1, np.nan)),
                "few_females": chances(futures, goals)["few_females"].iloc[-1],
            }
        )
    return pd.DataFrame(rows)


def score(
    projection: Projection, tallies: WhaleTallies, level: float | None = None
) -> pd.DataFrame:
    """A projection against the counts that followed, by `pod` and calendar `year`.

    `percentile` is the share of runs below the `observed` count, with ties counted half. The
    table is empty if the tallies end where the projection starts.
    """
    observed = pod_summaries(tallies).pivot(index="year", columns="pod", values="whales").fillna(0)
    first = projection.start_year + 1
    observed = observed.loc[first : first + projection.females.shape[-1] - 2]
    tables = []
    for pod in (ALL_PODS, *projection.pods):
        counts = observed[pod].to_numpy(int)
        runs = projection.whales(level, None if pod == ALL_PODS else pod)[:, 1 : len(counts) + 1]
        lower, upper = np.quantile(runs, (0.025, 0.975), axis=0).reshape(2, -1)
        columns = {
            "mean": runs.mean(axis=0),
            "sd": runs.std(axis=0),
            "lower": lower,
            "upper": upper,
        }
        percentile = (runs < counts).mean(axis=0) + (runs == counts).mean(axis=0) / 2
        tables.append(
            pd.DataFrame(
                {"pod": pod, "year": observed.index, "observed": counts, **columns}
            ).assign(percentile=percentile)
        )
    return pd.concat(tables, ignore_index=True)


def shared_spread(summary: pd.DataFrame) -> pd.DataFrame:
    r"""Split a projection's spread into what the pods share and what is each pod's own luck.

    `summary` holds the `mean` and `sd` of each `pod` and of ``all``, by `year`, at one salmon
    level. If one factor with coefficient of variation c scales every pod, the variance of the
    total exceeds the sum of the pods' by :math:`c^2 \sum_{i \ne j} m_i m_j`. The result gives c
    as `shared_cv`, and the SD of the total without that factor as `own_sd`.
    """
    mean, sd = (summary.pivot(index="year", columns="pod", values=x) for x in ("mean", "sd"))
    pods = mean.columns.drop(ALL_PODS)
    excess = sd[ALL_PODS] ** 2 - (sd[pods] ** 2).sum(axis="columns")
    whales = mean[pods].sum(axis="columns")
    pairs = whales**2 - (mean[pods] ** 2).sum(axis="columns")
    squared = (excess / pairs.where(pairs > 0)).clip(lower=0)
    own = (sd[ALL_PODS] ** 2 - squared * whales**2).clip(lower=0)
    return pd.DataFrame({"sd": sd[ALL_PODS], "shared_cv": squared**0.5, "own_sd": own**0.5})
