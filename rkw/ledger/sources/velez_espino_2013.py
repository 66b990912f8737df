"""Our values for Tables 1-6 and Figure 41 of Vélez-Espino et al. (2013).

Each key in the published file says what to compute. A series that the report printed is used
as printed. Any other comes from the data folder, if it is there.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import pandas as pd

from rkw.inputs import DataFolder, open_folder
from rkw.inputs.salmon import read_salmon
from rkw.inputs.scenarios import read_scenarios
from rkw.ledger.entries import Context, Ours, proportion_error
from rkw.ledger.sources.velez_espino_2014 import SHARE_ROUNDING
from rkw.ledger.table import published_values
from rkw.limits import DEFAULT_SEED
from rkw.matrix import PARAMETERS, analyse, random_parameters, rate_elasticities
from rkw.population import Population
from rkw.salmon import Key, Outcome, Runs, Salmon, Scenario, screen, solve_harvest
from rkw.salmon.attempts import Attempt, attempt_all, matched_outcome, target_rates
from rkw.salmon.chum import add_chum
from rkw.salmon.outcomes import outcome_of
from rkw.salmon.pairs import LABELS
from rkw.salmon.stocks import CHUM

PUBLICATION = "velez_espino_2013"
PUBLISHED_REPLICATES = 5_000
#: What the report's listing puts for 0 and 1 in its AIC and Chum models, unlike in its screen.
CHUM_NUDGE = (0.000001, 0.99999)
STAND_IN = "From the data folder's series, which stand in for the report's."
MATCHED = "It checks the viability step only: we moved the target rates to give the published λ."

Values = Iterator[tuple[str, Ours]]


def _keys(kind: str, columns: list[str]) -> pd.DataFrame:
    """The published keys of one kind, split into what they ask for."""
    keys = [key for key in published_values(PUBLICATION).index if key.startswith(f"{kind}/")]
    return pd.DataFrame([key.split("/")[1:] for key in keys], index=keys, columns=columns)


def published_links() -> pd.DataFrame:
    """The labels of the links in Tables 1 and 2."""
    return _keys("link", [*LABELS, "column"])[LABELS].drop_duplicates(ignore_index=True)


def _salmon(context: Context) -> Salmon:
    """The folder's series, under the report's own definitions of the aggregates."""
    return replace(read_salmon(context.folder), stocks=read_salmon(context.bundled).stocks)


def _links(populations: list[Population], salmon: Salmon) -> Values:
    wanted = _keys("link", [*LABELS, "column"])
    keys = {Key(*pair) for pair in zip(wanted["stock"], wanted["measure"], strict=True)}
    printed = sorted(keys & set(salmon.printed))
    others = sorted(key for key in keys - set(printed) if salmon.has(key))
    for source, series, note in ((salmon.printed_only(), printed, ""), (salmon, others, STAND_IN)):
        if series:
            fits = screen(populations, source, "report", series)
            for _, row in wanted.reset_index().merge(fits, on=LABELS).iterrows():
                yield row["index"], Ours(row[row["column"]], note=note)


def _chum(populations: list[Population], salmon: Salmon, seed: int) -> Values:
    wanted = _keys("chum", [*LABELS, "chum", "chum_lag", "column"])
    present = [
        salmon.has(Key(row.stock, row.measure)) and salmon.has(Key(row.chum, species=CHUM))
        for row in wanted.itertuples()
    ]
    rows = wanted[present]
    if rows.empty:
        return
    table = add_chum(populations, salmon, rows, CHUM_NUDGE)
    screened = ["slope_alone", "r2_alone", "p_alone", "response_alone"]
    table[screened] = add_chum(populations, salmon, rows)[screened]
    means = {}
    for p in populations:
        draws = random_parameters(p.rates, p.female_share, PUBLISHED_REPLICATES, seed)
        means[p.name] = pd.Series(rate_elasticities(draws).mean(axis=0), list(PARAMETERS))
    of_rate = [means[row.population][row.vital_rate] for row in table.itertuples()]
    table = table.assign(
        elasticity_alone=table["response_alone"] * of_rate,
        elasticity_both=table["response_both"] * of_rate,
        elasticity_increase=100 * (table["response_both"] / table["response_alone"] - 1),
    )
    for key, (_, row) in zip(rows.index, table.iterrows(), strict=True):
        yield key, Ours(row[row["column"]], note=STAND_IN)


@dataclass(frozen=True, eq=False)
class Replication:
    """One of the report's twelve scenarios, run again as it was published."""

    attempt: Attempt
    population: Population
    published: Mapping[str, float]
    """Its row of Table 6."""
    outcome: Outcome

    @property
    def scenario(self) -> Scenario:
        """Its entry in `scenarios.csv`."""
        return self.attempt.scenario

    @property
    def matched(self) -> bool:
        """Whether a series is missing, so that λ was set to the published one."""
        return self.attempt.response is None


def replicate_scenarios(context: Context, most: int = PUBLISHED_REPLICATES) -> list[Replication]:
    """The twelve scenarios, by the report's method and Poisson draws, in at most `most` futures."""
    table = _keys("scenario", ["scenario", "measure"])
    table["value"] = published_values(PUBLICATION)["value"][table.index].astype(float)
    printed = {
        name: dict(rows[["measure", "value"]].values) for name, rows in table.groupby("scenario")
    }
    scenarios = [x for x in read_scenarios(context.bundled) if x.name in printed]
    populations = {p.name: p for p in context.bundled.populations()}
    horizons = {x.population: int(printed[x.name]["horizon"]) for x in scenarios if not x.changes}
    runs = Runs("poisson", 100, min(context.replicates, most), context.seed)
    found = []
    for attempt in attempt_all(scenarios, list(populations.values()), _salmon(context), "report"):
        scenario, response = attempt.scenario, attempt.response
        whales, horizon = populations[scenario.population], horizons[scenario.population]
        if response:
            mean = response.parameters(scenario.multipliers)
            periods = response.period_parameters(scenario.multipliers)
            outcome = outcome_of(whales, mean, periods, runs, horizon=horizon)
        else:
            target = printed[scenario.name]["stochastic_growth"]
            outcome = matched_outcome(whales, target_rates(scenario), target, runs, horizon)
        found.append(Replication(attempt, whales, printed[scenario.name], outcome))
    return found


def published_scenarios(
    folder: DataFolder, *, replicates: int = PUBLISHED_REPLICATES, seed: int = DEFAULT_SEED
) -> dict[str, Replication]:
    """The twelve scenarios of Vélez-Espino et al. (2013, Table 6), run again, by their number.

    Parameters
    ----------
    folder
        The source of any salmon series that the report did not print.
    replicates, seed
        The futures of each scenario, up to the report's 5,000, and their seed.
    """
    runs = replicate_scenarios(Context(open_folder(), folder, seed, replicates))
    return {run.scenario.name: run for run in runs}


def _rounding_slack(run: Replication) -> dict[str, float]:
    """How far the rounding of φ moves the exact values of a status quo, as in the 2014 rows."""
    if run.scenario.changes:
        return {}
    whales, outcome = run.population, run.outcome
    other = replace(whales, female_share=whales.female_share + SHARE_ROUNDING)
    once = Runs("none", years=1, replicates=2)  # no simulated value is used
    moved = outcome_of(
        other, other.parameters, other.period_parameters, once, None, outcome.horizon
    )
    before, after = (analyse(x.matrix).damping_time() for x in (whales, other))
    return {
        "stochastic_growth": abs(moved.stochastic_growth - outcome.stochastic_growth),
        "abundance": abs(moved.abundance - outcome.abundance),
        "horizon": abs(after - before),
    }


def _table_6(run: Replication, seed: int) -> Values:
    outcome, futures = run.outcome, run.outcome.projection
    sizes = futures.replicates, PUBLISHED_REPLICATES
    given = MATCHED if run.matched else ""
    note = STAND_IN if run.scenario.changes and not run.matched else ""
    # Our mean is exact; the report's is that of 5,000 runs without demographic chance.
    spread = Runs("none", outcome.horizon, 500, seed).project(run.population, outcome.periods).sd
    minimum = futures.expected_minimum
    shares = {"extinction": futures.extinction, "quasi_extinction": futures.quasi_extinction}
    ours = {
        "stochastic_growth": Ours(outcome.stochastic_growth, independent=not run.matched),
        "abundance": Ours(outcome.abundance, spread[-1] / math.sqrt(PUBLISHED_REPLICATES)),
        "expected_minimum": Ours(minimum.value, minimum.error * math.sqrt(1 + sizes[0] / sizes[1])),
        "horizon": Ours(analyse(run.population.matrix).damping_time()),
    } | {
        name: Ours(share.value, proportion_error(share.value, *sizes))
        for name, share in (shares | outcome.recovery).items()
    }
    slack = _rounding_slack(run)
    for name in run.published:
        value = replace(ours[name], slack=slack.get(name, 0.0), note=note, given=given)
        yield f"scenario/{run.scenario.name}/{name}", value


def _without_own_chance(runs: list[Replication], seed: int) -> Values:
    """Figure 41: the risk of quasi-extinction when only the environment varies."""
    named = {run.scenario.name: run for run in runs}
    for key, name in _keys("smooth", ["scenario"])["scenario"].items():
        run = named[name]
        size = run.outcome.projection.replicates
        futures = Runs("none", 100, size, seed).project(run.population, run.outcome.periods)
        share = futures.quasi_extinction.value
        error = proportion_error(share, size, PUBLISHED_REPLICATES)
        yield key, Ours(share, error, note="" if run.matched else STAND_IN)


def _halting(runs: list[Replication]) -> Values:
    """Table 5: the rise in harvest, in percent, at which growth stops."""
    responses = {run.scenario.name: run.attempt.response for run in runs}
    for key, name in _keys("halt", ["scenario"])["scenario"].items():
        response = responses[name]
        if response and (multiplier := solve_harvest(response, 1).multiplier) is not None:
            yield key, Ours(100 * (multiplier - 1), note=STAND_IN)


def results(context: Context) -> dict[str, Ours | float | None]:
    """Every value by key; None where a series that it needs is missing or cannot be fitted."""
    populations, salmon = context.bundled.populations(), _salmon(context)
    runs = replicate_scenarios(context, context.replicates)  # small risks need them all
    found: dict[str, Ours | float | None] = dict.fromkeys(published_values(PUBLICATION).index)
    for values in (
        _links(populations, salmon),
        _chum(populations, salmon, context.seed),
        _halting(runs),
        _without_own_chance(runs, context.seed),
        *(_table_6(run, context.seed) for run in runs),
    ):
        found |= {key: ours for key, ours in values if math.isfinite(ours.value)}
    return found
