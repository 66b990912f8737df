"""What the simulated futures say: chances of decline and recovery, and how well they fared."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from rkw.errors import InputError
from rkw.individuals.prey import SalmonSwings
from rkw.individuals.projection import STATUS_QUO, WhaleProjection, project
from rkw.individuals.rates import RateDraws
from rkw.individuals.records import fecundity_records, is_southern, survival_records
from rkw.individuals.stages import ADULT_AGE
from rkw.individuals.starting import StartingWhales, starting_whales
from rkw.individuals.summaries import pod_summaries
from rkw.individuals.tallies import ALL_PODS, WhaleTallies
from rkw.limits import DEFAULT_SEED
from rkw.population import RecoveryTarget
from rkw.viability.risk import chance_by_year, sustained_growth
from rkw.viability.scoring import score


@dataclass(frozen=True)
class Goals:
    """Benchmarks of recovery and risk. One that is None does not apply.

    The defaults are the Southern Residents', from Ward et al. (2013, pp. 37-39).
    """

    whales: int | None = 95
    """The Puget Sound Partnership's goal."""
    growth: float | None = 1.023
    """The λ that a recovery plan asks for."""
    downlisting_years: int | None = 14
    delisting_years: int | None = 28
    """How long the mean growth must last."""
    females: int | None = 30
    """With fewer females under 43 than this, the population is quasi-extinct."""

    @classmethod
    def of(cls, name: str, growth: float | None, targets: Iterable[RecoveryTarget]) -> "Goals":
        """One population's goals. Those of whales and females are the Southern Residents' alone.

        Parameters
        ----------
        name
            The population's code.
        growth, targets
            From its data folder. Targets named downlisting and delisting give the years.
        """
        years = {target.name.casefold(): target.years for target in targets}
        whales, females = (cls.whales, cls.females) if is_southern(name) else (None, None)
        return cls(whales, growth, years.get("downlisting"), years.get("delisting"), females)


_GOALS = Goals()


def chances(projection: WhaleProjection, goals: Goals = _GOALS) -> pd.DataFrame:
    """The share of futures that meet each benchmark.

    Parameters
    ----------
    projection
        From `project`.
    goals
        The Southern Residents' unless given. A goal that is None has no column.

    Returns
    -------
    pandas.DataFrame
        One row for each `chinook` level and `year`. `decline` (fewer whales than at the start)
        and `goal` (at least `goals.whales`) are for that year itself. `downlisting`, `delisting`
        and `few_females` are for any time up to that year.
    """
    spans = {"downlisting": goals.downlisting_years, "delisting": goals.delisting_years}
    tables = []
    for level, females in zip(projection.levels, projection.females, strict=True):
        whales = projection.whales(level)
        shares = {"decline": (whales < whales[:, :1]).mean(axis=0)}
        if goals.whales is not None:
            shares["goal"] = (whales >= goals.whales).mean(axis=0)
        for name, years in spans.items():
            if goals.growth and years:
                shares[name] = chance_by_year(sustained_growth(whales, goals.growth, years))
        if goals.females is not None:
            shares["few_females"] = chance_by_year(females < goals.females)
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
    """The 30-year risk from each year's whales, at the same rates (Ward et al. 2013, Figure 23).

    Parameters
    ----------
    rates
        The `rates` of a model from `fit_whales`.
    tallies, years
        The whales, and the years from whose end to project.
    goals
        Its `females` is the mark of quasi-extinction.
    replicates, seed
        As in `project`.

    Returns
    -------
    pandas.DataFrame
        By `year`: the `females` under 43, the observed `growth` from the year before to the year
        after, and the chance of `few_females`.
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
    """A projection against the year-end counts that followed.

    Parameters
    ----------
    projection
        From `project`.
    tallies
        The same population, counted in later years.
    level
        The salmon level in fish, or None for the first.

    Returns
    -------
    pandas.DataFrame
        The columns of `rkw.viability.score`, by `pod` and calendar `year`.
    """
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

    Parameters
    ----------
    rates
        The `rates` of a model from `fit_whales`.
    tallies, after
        The whales, and the last year to leave out.

    Returns
    -------
    pandas.DataFrame
        The `observed` and `expected` numbers of ``births`` and ``deaths``.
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


def other_readings(
    rates: RateDraws, start: StartingWhales, *, replicates: int = 2_500, seed: int = DEFAULT_SEED
) -> dict[str, pd.DataFrame]:
    r"""The projection at 1.2 million fish under other readings of Ward et al. (2013, p. 38).

    Step 2 prints the female share as a normal with mean 1/2 and SD
    :math:`\sqrt{48 (1 - 48/96) / 96} = 0.5`, where `fit_whales` takes a beta with an SD of 0.05.
    A draw outside 0 to 1 is taken here as all males or all females. The readings are:

    - ``each_whale``: new coefficients for each whale in each year (steps 3 and 5).
    - ``share_by_calf``: the printed share, drawn for each calf. That is a fair coin.
    - ``share_by_future``: the printed share, drawn once for each future.
    - ``free_salmon``: salmon that keep their own trend and mean.
    - ``share_and_salmon``: the last two together.

    Parameters
    ----------
    rates, start, replicates, seed
        As in `project`. The rates must have been fitted with salmon.

    Returns
    -------
    dict of pandas.DataFrame
        Each reading's `WhaleProjection.summary`.
    """
    printed = np.random.default_rng(seed).normal(0.5, 0.5, len(rates)).clip(0, 1)
    by_future = replace(rates, female_share=printed)
    run = partial(project, start=start, chinook=STATUS_QUO, replicates=replicates, seed=seed)
    free = SalmonSwings(detrend=False)
    return {
        "each_whale": run(rates, coefficients="whale").summary(),
        "share_by_calf": run(replace(rates, female_share=np.full(len(rates), 0.5))).summary(),
        "share_by_future": run(by_future).summary(),
        "free_salmon": run(rates, swings=free).summary(),
        "share_and_salmon": run(by_future, swings=free).summary(),
    }


def shared_spread(summary: pd.DataFrame) -> pd.DataFrame:
    r"""Split a projection's spread into what the pods share and what is each pod's own luck.

    If one factor with coefficient of variation c scales every pod, the variance of the total
    exceeds the sum of the pods' by :math:`c^2 \sum_{i \ne j} m_i m_j`.

    Parameters
    ----------
    summary
        The `mean` and `sd` of each `pod` and of ``all``, by `year`, at one salmon level.

    Returns
    -------
    pandas.DataFrame
        By year: the `sd` of the total, c as `shared_cv`, and the SD without that factor as
        `own_sd`.
    """
    mean, sd = (summary.pivot(index="year", columns="pod", values=x) for x in ("mean", "sd"))
    pods = mean.columns.drop(ALL_PODS)
    excess = sd[ALL_PODS] ** 2 - (sd[pods] ** 2).sum(axis="columns")
    whales = mean[pods].sum(axis="columns")
    pairs = whales**2 - (mean[pods] ** 2).sum(axis="columns")
    squared = (excess / pairs.where(pairs > 0)).clip(lower=0)
    own = (sd[ALL_PODS] ** 2 - squared * whales**2).clip(lower=0)
    return pd.DataFrame({"sd": sd[ALL_PODS], "shared_cv": squared**0.5, "own_sd": own**0.5})
