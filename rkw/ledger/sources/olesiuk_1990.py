"""Our values for the figures printed by Olesiuk et al. (1990)."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pandas as pd

from rkw.inputs import DataFolder
from rkw.inputs.life_table import read_captures, read_life_history, read_population_ages
from rkw.ledger.entries import DIFFERS, Context, Ours, judge
from rkw.ledger.table import published_values
from rkw.lifetable import LifeHistory, age_matrix, ageing, captures, estimates, lotka, regulation
from rkw.lifetable.composition import composition
from rkw.lifetable.harvest import male_harvest, sustainable_harvest
from rkw.lifetable.schedule import SEXES, Schedule
from rkw.lifetable.tallied import whales_by_age
from rkw.matrix.eigen import growth_rate

Values = dict[str, float]

#: The constants that are rounded estimates, not counts or definitions.
ROUNDED = (
    *("fecundity_intercept", "fecundity_decline", "late_fecundity"),
    *("senescence_rate", "senescence_age", "mean_fecundity", "mean_offspring"),
    *("calving_interval", "calving_interval_with_twins", "winter_calf_mortality"),
)
STATIONARY_CHANGE = 0.2  # the change that section 4.4.2 applies
FIRST_YEAR = 1960  # where the back-projections of section 4.3 end
HALF_YEAR = (
    "It agrees only if equation 26 is read at the calving season, half a year after the count. "
    "The paper does not say so; we keep that reading because it fits Table 14."
)


def results(context: Context) -> dict[str, Ours | float | None]:
    """Every value by key. Its slack is the sum of the moves that each rounded input can cause."""
    history = read_life_history(context.bundled)
    c = history.constants
    at_count = replace(c, fecundity_intercept=c.fecundity_intercept + c.fecundity_decline / 2)
    values, literal = (
        pd.Series(_values(x) | {"lambda_matrix": float(growth_rate(age_matrix(x.schedule())))})
        for x in (history, replace(history, constants=at_count))
    )
    slack = pd.DataFrame(map(_values, _nudged(history))).sub(values).abs().sum()
    printed = published_values("olesiuk_1990")["value"]
    found: dict[str, Ours | float | None] = {}
    for key in printed.index.intersection(values.index):
        verdict, _ = judge(printed[key], Ours(literal[key], slack=slack[key]))
        given = HALF_YEAR if verdict == DIFFERS else ""
        found[key] = Ours(values[key], slack=slack[key], given=given)
    # These need the age of every whale, which is in a companion paper.
    unprinted = dict.fromkeys(("predicted_births", "predicted_deaths", "apparent_fecundity"))
    return found | _captures(context.bundled, history) | unprinted


def _nudged(history: LifeHistory) -> Iterator[LifeHistory]:
    """The inputs, with each rounded one in turn raised by half of its last printed digit."""
    for name in ROUNDED:
        value = getattr(history.constants, name)
        step = 10.0 ** int(Decimal(str(value)).as_tuple().exponent) / 2
        yield replace(history, constants=replace(history.constants, **{name: value + step}))
    yield replace(history, early_fecundity=history.early_fecundity + 0.00005)
    counts = history.mortality
    for row in counts.index[counts["class"] == "juvenile"]:  # shared among ages, to one decimal
        deaths = counts["deaths"] + 0.05 * (counts.index == row)
        yield replace(history, mortality=counts.assign(deaths=deaths))


def _values(history: LifeHistory) -> Values:
    schedule, change = history.schedule(), regulation.equal_change(STATIONARY_CHANGE)
    stationary = history.schedule(change)
    values = _life_history(history) | _births(history) | _harvests(history)
    for name, each in (
        ("stable", schedule),
        ("vertical", lotka.vertical_schedule(schedule)),
        ("stationary", stationary),
    ):
        values |= {f"{name}_{key}": value for key, value in _population(each).items()}
    for name, each, changed in (("stable", schedule, None), ("stationary", stationary, change)):
        shares = composition(history, lotka.stable_structure(each), changed)["share"]
        values |= {f"{name}_share_{key.replace(' ', '_')}": 100 * x for key, x in shares.items()}
    balance = {x: regulation.balancing_multiplier(history, x) for x in regulation.PARAMETERS}
    first, last = history.first_birth_age, history.constants.senescence_age
    mothers = values["stable_share_reproductive_female"]
    mothers /= mothers + values["stable_share_post-reproductive_female"]
    return values | {
        "abstract_expectancy_female": values["stable_female_life_expectancy_0.5"],
        "abstract_expectancy_male": values["stable_male_life_expectancy_0.5"],
        "abstract_calves": values["calves_of_survivor"],
        "breeding_years": last - first,
        "stationary_breeding_years": last * change.senescence_age - first * change.first_birth_age,
        "physical_maturity_male": values["mean_maturity_male"] + history.constants.fin_growth_years,
        "mature_pregnancy_april": mothers * values["pregnancy_april"],
        "mature_pregnancy_september": mothers * values["pregnancy_september"],
        "balance_fecundity": 100 * balance["fecundity"],
        "balance_first_birth_age": balance["first_birth_age"] * first,
        "balance_senescence_age": balance["senescence_age"] * last,
        "balance_juvenile_mortality": balance["juvenile_mortality"],
        "balance_adult_mortality": balance["adult_mortality"],
        "balance_all": 100 * regulation.balancing_change(history),
    }


def _life_history(history: LifeHistory) -> Values:
    values: Values = {}
    kinds = history.mortality["class"].str.extract("(juvenile|female|male)", expand=False)
    for kind, total in history.mortality.groupby(kinds)[["deaths", "at_risk"]].sum().iterrows():
        rate, error = estimates.binomial_rate(total["deaths"], total["at_risk"])
        values |= {f"mortality_{kind}": float(rate), f"se_{kind}": float(error)}
    for sex in SEXES:
        share = history.mature_share[sex]
        values[f"mean_maturity_{sex}"] = estimates.mean_age_at_maturity(share)
        values[f"median_maturity_{sex}"] = estimates.median_age_at_maturity(share)
        values[f"last_class_{sex}"] = 100 * captures.last_class_share(history, sex)
        values[f"expectancy_at_birth_{sex}"] = lotka.life_expectancy_at_birth(
            history.schedule(), sex, history.neonate_mortality
        )
        for group in history.age_groups[sex].itertuples():
            values[f"mortality_{sex}_{group.first_age}"] = group.mortality
            values[f"se_{sex}_{group.first_age}"] = group.se
    for calf_age in (1.5, 40.2):
        values[f"ageing_{calf_age}"] = ageing.age_correction(history, calf_age)
    return values


def _births(history: LifeHistory) -> Values:
    c, values = history.constants, Values()
    for pods, row in history.calving.iterrows():
        rate, error = estimates.binomial_rate(row["calves"], row["female_years"])
        values |= {f"fecundity_{pods}": float(rate), f"fecundity_se_{pods}": float(error)}
    years = 2 * c.mean_offspring / c.mean_fecundity  # equation 20
    births = estimates.birth_rate_with_neonates(c.mean_fecundity, history.neonate_mortality)
    monthly = estimates.monthly_pregnancy(births, c.gestation_days, history.birth_months)
    return values | {
        "reproductive_years": years,
        "interval_fecundity": estimates.interval_fecundity(c.calving_interval_with_twins, years),
        "neonate_mortality": 100 * history.neonate_mortality,
        "fertility": births,
        "pregnancy": estimates.pregnancy_rate(births, c.gestation_days),
        "pregnancy_april": monthly[4],
        "pregnancy_september": monthly[9],
        "calves_of_survivor": history.schedule().fecundity.sum(),
    }


def _population(schedule: Schedule) -> Values:
    stable, births = lotka.stable_population(schedule), lotka.printed_birth_rate(schedule)
    values = {
        "lambda": stable.growth_rate,
        "increase": 100 * (stable.growth_rate - 1),
        "doubling": np.log(2) / np.log(stable.growth_rate),
        "calves": stable.net_reproductive_rate,
        "generation": stable.generation_time,
        "sex_ratio": stable.share_female / (1 - stable.share_female),
        "births": births,
        "deaths": births - (stable.growth_rate - 1),
    }
    for sex in SEXES:
        table = lotka.life_table(schedule, sex)
        table["percent_alive"] = 100 * schedule.survivorship(sex)
        for column, cells in table.to_dict().items():
            values |= {f"{sex}_{column}_{age}": cell for age, cell in cells.items()}
    return values


def _harvests(history: LifeHistory) -> Values:
    schedule, adult = history.schedule(), history.adult_age
    values = {"harvest_all": 100 * sustainable_harvest(schedule).rate}
    for name, ages in (("juvenile", (0, adult - 1)), ("adult", (adult, np.inf))):
        harvest = sustainable_harvest(schedule, *ages)
        values[f"harvest_{name}"] = 100 * harvest.rate
        values[f"harvest_{name}_of_all"] = 100 * harvest.share_of_population
    return values | {
        "harvest_male_calves": 100 * male_harvest(schedule, 0.5),
        "harvest_maturing_males": 100 * male_harvest(schedule, adult),
    }


def _captures(folder: DataFolder, history: LifeHistory) -> Values:
    records, schedule = read_captures(folder), history.schedule()
    south, north = records["SRKW"], records["NRKW"]
    taken = pd.concat([south.captures, north.captures])
    by_sex, by_size = (taken.groupby(column)["whales"].sum() for column in ("sex", "size"))
    tallies = read_population_ages(folder, "SRKW")
    year = tallies["year"].min()
    southern = captures.back_project(
        south, history, whales_by_age(tallies, year, schedule), year, FIRST_YEAR
    )
    northern = captures.back_project_stable(north, schedule, FIRST_YEAR)
    return {
        "captured_southern": 100 * south.by_year.sum() / by_sex.sum(),
        "captured_immature": 100 * (1 - by_size["adult"] / by_size.sum()),
        "captured_males": 100 * by_sex["male"] / by_sex[list(SEXES)].sum(),
        "northern_trend": 100 * (captures.trend(north.censuses) - 1),
        "southern_increase": 100 * (captures.trend(south.censuses.iloc[[0, -1]]) - 1),
        "southern_peak": southern.max(),
        "southern_low": southern[1971] - south.by_year[1971],
        "southern_early_growth": captures.trend(southern.loc[[FIRST_YEAR, 1974]]),
        "northern_early_increase": 100
        * (captures.trend(pd.concat([northern.iloc[:1], north.censuses.loc[[1975]]])) - 1),
    }
