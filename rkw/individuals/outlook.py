"""What the simulated futures say: chances of decline and recovery, and how well they fared."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rkw.errors import InputError
from rkw.individuals.projection import WhaleProjection, project
from rkw.individuals.rates import RateDraws
from rkw.individuals.records import fecundity_records, survival_records
from rkw.individuals.stages import ADULT_AGE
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


def chances(projection: WhaleProjection, goals: Goals = _GOALS) -> pd.DataFrame:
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


def score_by_pod(
    projection: WhaleProjection, tallies: WhaleTallies, level: float | None = None
) -> pd.DataFrame:
    """A projection against the year-end counts that followed, by `pod` and calendar `year`.

    The other columns are those of `rkw.viability.score`.
    """
    from rkw.viability.scoring import score  # its package loads Numba, which tallying does not need

    observed = pod_summaries(tallies).pivot(index="year", columns="pod", values="whales").fillna(0)
    tables = {}
    for pod in (ALL_PODS, *projection.pods):
        runs = projection.whales(level, None if pod == ALL_PODS else pod)
        tables[pod] = score(runs, projection.start_year, observed[pod]).years
    return pd.concat(tables, names=["pod", "year"]).reset_index()


def expected_events(rates: RateDraws, tallies: WhaleTallies, after: int) -> pd.DataFrame:
    """The births and deaths since a year, and how many the rates expect of the same whales.

    Salmon are taken to have been at their mean. A projection gives every rested female her
    chance each year, so every such year counts here, whichever method fitted the rates.
    """
    last = tallies.years[-1]
    births = fecundity_records(tallies, after, last, "standard")
    lives = survival_records(tallies, after + 1, last)
    if lives.empty:
        raise InputError(f"{tallies.name} has no complete year after {after}")
    fecundity = rates.fecundity().mean(axis=0)[births["age"] - ADULT_AGE]
    deaths = 0.0
    for pod, rows in lives.groupby("pod"):
        survival = rates.survival(pod=pod if pod in rates.pod_shares else None).mean(axis=0)
        deaths += rows["trials"] @ (1 - survival[rows["stage"]])
    return pd.DataFrame(
        {
            "observed": [births["successes"].sum(), (lives["trials"] - lives["successes"]).sum()],
            "expected": [births["trials"] @ fecundity, deaths],
        },
        index=["births", "deaths"],
    )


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
