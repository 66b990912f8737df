"""Our values for Ward et al. (2013), under its own method and over its years, 1979-2011."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rkw import individuals
from rkw.bundle import DEFAULT_DATA
from rkw.individuals import WhaleModel, WhaleTallies, carrying_capacity, pod_summaries
from rkw.individuals.projection import STATUS_QUO
from rkw.individuals.stages import STAGES
from rkw.inputs.salmon import read_salmon
from rkw.inputs.whale_tallies import read_whale_tallies, read_year_end_counts
from rkw.ledger.entries import Context, Ours, proportion_error

PUBLISHED_RUNS = 25_000
#: The count from which the memorandum projects (its Figure 18). Its Table 2 stops a year short.
WHALES_IN_2011 = 87
_NEED_UNPUBLISHED_INPUT = (
    "nrkw_lambda",
    "nrkw_fecundity",
    "nrkw_survival",
    "pooled_l_pod",
    "pooled_density",
    "aic_ctc",
)
Results = dict[str, Ours | float | None]


def published_projection() -> pd.DataFrame:
    """The projection of Ward et al. (2013, Tables B-1, B-3, B-5 and B-7).

    Returns
    -------
    The `mean` and `sd` of the whales, by `pod`, `chinook` level and `year`.
    """
    return pd.read_csv(DEFAULT_DATA / "published" / "ward_2013_projection.csv")


def _effective(model: WhaleModel) -> float:
    return min(model.fecundity.effective_draws.min(), model.survival.effective_draws.min())


def _error(spread: float, ours: float) -> float:
    """Of the difference between two simulated means, ours and the published one."""
    return float(spread * np.sqrt(1 / ours + 1 / PUBLISHED_RUNS))


def _quantile(draws: pd.Series, level: float, effective: float) -> Ours:
    reach = proportion_error(level, int(effective), PUBLISHED_RUNS)
    below, value, above = draws.quantile([max(level - reach, 0), level, min(level + reach, 1)])
    return Ours(value, (above - below) / 2)


def _counts(tallies: WhaleTallies, printed: pd.Series, salmon: pd.Series) -> Results:
    logistic = carrying_capacity(printed).loc["logistic"]
    longer = carrying_capacity(pd.concat([printed, pd.Series({2011: WHALES_IN_2011})]))
    pods = pod_summaries(tallies).set_index(["year", "pod"])
    calves = tallies.ages.query("age == 0 and 1979 <= year <= 2010").groupby("sex")["at_risk"].sum()
    found: Results = {
        "capacity": Ours(
            logistic["capacity"], note=f"With 2011: {longer.loc['logistic', 'capacity']:.2f}."
        ),
        "capacity_upper": logistic["upper"],
        "best_growth": np.log(printed[1996] / printed[1984]) / 12,
        "salmon_mean": salmon.mean() / 1e6,
        "whales_2011": tallies.counts[2011],
        "female_calves": calves["F"] / (calves["F"] + calves["M"]),
    }
    for pod in "JKL":
        found[f"females_{pod}"] = pods.loc[(2010, pod), "females_under_43"]
        for age in (21, 43):
            found[f"share_{age}_{pod}"] = 100 * pods.loc[(2011, pod), f"female_share_under_{age}"]
    gains = individuals.compare_salmon([tallies], {"FALL": salmon}).iloc[0]
    return found | {f"aic_{x}": gains[f"{x}_gain"] for x in ("survival", "fecundity", "total")}


def _life_history(model: WhaleModel) -> Results:
    draws, effective = individuals.life_history(model.rates), _effective(model)
    found: Results = {
        name: Ours(draws[name].mean(), _error(draws[name].std(), effective))
        for name in ("lambda", "calves", "calves_of_survivor")
    }
    calf_survival = model.rates.survival()[:, STAGES.index("calf")]
    for name in ("life_expectancy_female", "life_expectancy_male"):
        of_survivor = (draws[name] / calf_survival).median()
        note = f"For a calf that survives its first year: {of_survivor:.1f}."
        found[name] = replace(_quantile(draws[name], 0.5, effective), note=note)
    for side, level in (("lower", 0.025), ("upper", 0.975)):
        found[f"lambda_{side}"] = _quantile(draws["lambda"], level, effective)
    return found


def _projection(tallies: WhaleTallies, model: WhaleModel, best: float, context: Context) -> Results:
    more, most = STATUS_QUO * 6 // 5, STATUS_QUO * 7 // 5
    futures = individuals.project(
        model.rates,
        individuals.starting_whales(tallies, model.end),
        (800_000, STATUS_QUO, 1_600_000, more, most, int(best)),
        replicates=context.replicates,
        seed=context.seed,
    )
    runs = int(max(min(context.replicates, _effective(model)), 1))  # runs share posterior draws
    found: Results = {}
    for row in futures.summary(STATUS_QUO).itertuples():
        where = f"{row.pod}_{row.chinook}_{row.year}"
        found[f"mean_{where}"] = Ours(row.mean, _error(row.sd, runs))
        found[f"sd_{where}"] = Ours(row.sd, _error(row.sd, runs) / np.sqrt(2))
        # The published changes are differences of two means that need not share their luck.
        theirs = 2 * row.sd**2 / PUBLISHED_RUNS
        found[f"change_{where}"] = Ours(row.change, np.sqrt(row.change_sd**2 / runs + theirs))

    shares = individuals.chances(futures).set_index(["chinook", "year"])

    def chance(event: str, level: float, year: int = 30) -> Ours:
        share = shares.loc[(level, year), event]
        return Ours(100 * share, 100 * proportion_error(share, runs, PUBLISHED_RUNS))

    for event in ("downlisting", "delisting"):
        now, later = chance(event, STATUS_QUO), chance(event, more)
        found[event] = now
        found[f"{event}_gain"] = Ours(later.value - now.value, np.hypot(later.error, now.error))
    return found | {
        "goal": chance("goal", STATUS_QUO, 2020 - model.end),
        "goal_more": chance("goal", most, 2020 - model.end),
        "downlisting_best": chance("downlisting", int(best)),
    }


def results(context: Context) -> Results:
    tallies = read_whale_tallies(context.bundled)["SRKW"]
    salmon = read_salmon(context.bundled).series("FALL", "terminal_run")
    plain, fed = (
        individuals.fit_whales(tallies, fish, draws=context.size(10_000, 2_000), seed=context.seed)
        for fish in (None, salmon)
    )
    return {
        **dict.fromkeys(_NEED_UNPUBLISHED_INPUT),
        **_counts(tallies, read_year_end_counts(context.bundled, "SRKW"), salmon),
        **_life_history(plain),
        **_projection(tallies, fed, salmon.max(), context),
    }
