"""What *Since 2011* says."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rkw import matrix
from rkw.findings.populations import pace as pace
from rkw.findings.populations import years
from rkw.findings.status import counted
from rkw.population import Population
from rkw.publish.labels import heading, label
from rkw.publish.prose import Markdown, chance, listing, num, signed, text
from rkw.viability import Score


def source(p: Population) -> Markdown:
    """Where the data come from, with their credit and notes."""
    words = {
        "registry": "The data are tallies of the census, by year and stage ({doc}`manual/data`).",
        "report": "The data are the table of yearly rates, which has no births, deaths or sexes.",
    }
    credit = "The Center for Whale Research collects the census, and NOAA Fisheries publishes it."
    credits = [credit] if (p.name, p.census) == ("SRKW", "registry") else []
    return Markdown(" ".join([words[p.census], *credits, *map(text, p.notes)]))


def numbers(p: Population, counts: pd.DataFrame | None) -> Markdown:
    """The latest number of whales, against that of 2011 if the tallies have both."""
    if counts is None or np.isnan(counts["living"].iloc[-1]):
        seen = p.rates["abundance"].dropna()
        if seen.empty:
            return Markdown(f"The data give no count of the {text(p.title)}.")
        return Markdown(f"The {text(p.title)} numbered {num(seen.iloc[-1])} in {seen.index[-1]}.")
    words = f"The {text(p.title)} numbered {p.stage_counts.sum()} at the end of {p.end}"
    if 2011 in counts.index:
        since = counts.loc[2012:].sum()
        words += (
            f", against {num(counts['living'][2011])} at the end of 2011. In between came "
            f"{counted(since['births'], 'birth')} and {counted(since['deaths'], 'death')}"
        )
    return Markdown(f"{words}.")


def turnover(eras: pd.DataFrame | None) -> Markdown:
    """The birth and death rates of the last two eras, if there are tallies."""
    if eras is None:
        return Markdown("")
    each = ", and ".join(
        f"{num(100 * x.birth_rate, 1)} births and {num(100 * x.death_rate, 1)} deaths a year in "
        f"{first}–{last}"
        for (first, last), x in eras.tail(2).iterrows()
    )
    return Markdown(f"For every 100 whales there were {each} ({{numref}}`since-turnover`).")


def era_tables(eras: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The result of `turnover` as two tables: births and deaths, and the sexes."""
    x = eras.set_axis(pd.Index([f"{first}–{last}" for first, last in eras.index], name="Years"))
    events = x[["births", "deaths"]].rename(columns=str.capitalize)
    events[events.columns + " per 100 whales"] = 100 * x[["birth_rate", "death_rate"]]
    sexes = x[["female_calves", "male_calves"]].rename(columns=heading)
    sexes["Sex unknown"] = x["births"] - x["female_calves"] - x["male_calves"]
    sexes[["Females maturing", "Males maturing"]] = maturing = x.filter(like="maturing")
    ratios = [matrix.sex_ratio(*era) for era in maturing.to_numpy()]
    sexes["φ"] = [era["share"] for era in ratios]
    ranges = ("{low:.2f} to {high:.2f}".format(**era) if era["high"] > 0 else "–" for era in ratios)
    sexes["95% interval"] = list(ranges)
    return events.reset_index(), sexes.reset_index()


def sexes(eras: pd.DataFrame | None) -> Markdown:
    """Whether chance explains the female share of the latest era."""
    if eras is None or eras.filter(like="maturing").iloc[-1].sum() < 1:
        return Markdown(r"These data show no whale maturing, so $\phi$ cannot be estimated here.")
    (first, last), (females, males) = eras.index[-1], eras.filter(like="maturing").iloc[-1]
    p = matrix.sex_ratio(females, males)["p"]
    verdict = "this is hard to put down to chance" if p < 0.05 else "chance could have done it"
    return Markdown(
        f"In {first}–{last}, {counted(females, 'female')} and {counted(males, 'male')} matured "
        f"({{numref}}`since-sexes`). A fair coin would stray as far from one half "
        f"{chance(p)} of the time, so {verdict}."
    )


def comparison(
    one: Population, other: Population, effects: pd.Series, *titles: str
) -> pd.DataFrame:
    """Two sets of mean rates under their titles, and the `effects` of each difference on λ."""
    table = pd.DataFrame({"Parameter": [*map(heading, matrix.PARAMETERS), "Growth rate λ"]})
    for p, title in zip((one, other), titles or (years(one), years(other)), strict=True):
        table[title] = [*p.parameters, float(matrix.growth(p.parameters))]
    return table.assign(**{"Effect on λ": [*effects, effects.sum()]})


def sources(table: Population, tallies: Population, effects: pd.Series | None) -> Markdown:
    """How far the two sources part, and why. There are no `effects` if there is only one."""
    if effects is None:
        return Markdown("These whales do not have both sources, so there is nothing to compare.")
    first, second = (num(float(matrix.growth(p.parameters)), 4) for p in (table, tallies))
    return Markdown(
        f"The rates table gives a λ of {first} and the tallies {second}. The largest part of that "
        f"gap comes from {label(effects.abs().idxmax())} ({{numref}}`since-sources`). So the two "
        "are never spliced: what follows uses the tallies."
    )


def movers(base: Population, last: Population, shift: pd.Series) -> Markdown:
    """The two rates that did most to move λ in the direction that it went."""
    if base.end == last.end:
        return Markdown("The record is too short to show a change in λ.")
    leading = (shift * np.sign(shift.sum())).nlargest(2)
    parts = listing(f"{label(x)} ({signed(shift[x], 4)})" for x in leading[leading > 0].index)
    return Markdown(
        f"From {years(base)} to {years(last)}, λ changed by {signed(shift.sum(), 4)}"
        f"{f', which owes most to {parts}' if parts else ''}."
    )


def track_record(scores: Mapping[str, Score]) -> Markdown:
    """How the projection from 2011 fared, if one could be made."""
    if not scores:
        return Markdown("The data up to 2011 support no projection, so there is none to score.")
    binomial, last = scores["binomial"], scores["binomial"].years.iloc[-1]
    return Markdown(
        f"Projected from 2011 with binomial draws, the mean for {last.name} was "
        f"{num(last['mean'])} whales; {num(last['observed'])} were counted during that year. The "
        f"95% range held {binomial.inside} of {len(binomial.years)} later counts. The score is "
        f"{num(binomial.crps, 1)} whales, against {num(scores['poisson'].crps, 1)} with Poisson "
        "draws; lower is better."
    )


def smoothness(scores: Mapping[str, Score]) -> Markdown:
    """The yearly steps of the counts against those of the futures, given enough steps."""
    if not scores or np.isnan(scores["binomial"].swing):
        return Markdown("")
    return Markdown(
        "The yearly steps are a sharper test, because each is nearly a new observation. A path as "
        f"smooth as the real one arises in {chance(scores['binomial'].as_smooth)} of the binomial "
        f"futures and {chance(scores['poisson'].as_smooth)} of the Poisson ones."
    )
