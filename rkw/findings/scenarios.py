"""The sentences and tables of *Fishing scenarios*."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from rkw.population import Population
from rkw.publish.labels import heading
from rkw.publish.prose import Markdown, listing, num, percent, signed, text
from rkw.salmon import Attempt, HarvestTarget, Outcome, Response
from rkw.viability import Estimate

if TYPE_CHECKING:
    from rkw.ledger.sources.velez_espino_2013 import Replication


#: A scenario, its outcome, and the status quo on the same random numbers.
Result = tuple[Attempt, Outcome, Outcome]
#: By model: λ as fished, and the gain from a closure with its 95% interval.
Models = Mapping[str, tuple[float, float, float, float]]


def catch(response: Response) -> Markdown:
    """How many more salmon a closure would have meant."""
    fished, unfished = (response.fisheries[0].after(x) for x in (1, 0))
    first = response.population.start
    more = unfished.loc[first:].mean() / fished.loc[first:].mean() - 1
    return Markdown(f"A closure would have meant {percent(more)} more salmon.")


def slopes(response: Response) -> Markdown:
    """Each pooled slope, the test of whether its stages differ, and the response's notes."""
    usual, words = response.links[0].data["salmon"].mean(), []
    for pool in response.pools:
        odds = signed(100 * math.expm1(0.1 * usual * pool.slope), 1)
        p = _p(pool.p_value)
        event = "a birth" if pool.rates == "fecundity" else "survival"
        words.append(f"A tenth more salmon changes the odds of {event} by {odds}% ({p}).")
        if pool.stages_p_value < 0.05:
            words.append(f"The stages differ ({_p(pool.stages_p_value)}), so that is only a mean.")
        elif pool.stages_p_value >= 0.05:
            words.append(f"The stages do not clearly differ ({_p(pool.stages_p_value)}).")
    return Markdown(" ".join([*words, *(text(x) for x in response.notes if "p-value" not in x)]))


def _p(value: float) -> str:
    return "p < 0.01" if value < 0.01 else f"p = {num(value, 2)}"


def certainty(low: float, high: float) -> Markdown:
    """What an interval for the gain allows."""
    if low > 0:
        return Markdown("The whole interval is a gain.")
    if high < 0:
        return Markdown(
            "These whales did worse in years of many salmon, so another cause is likely."
        )
    return Markdown("These years alone cannot tell that from no effect.")


def stocks(closures: pd.DataFrame, whales: Population) -> Markdown:
    """The range of λ over the rows of `closures`, if the whales have more than one."""
    growth = closures.loc[closures["population"] == whales.name, "standard"]
    if len(growth) < 2:
        return Markdown("")
    return Markdown(
        f"Closures on the {len(growth)} fished series give λ from {num(growth.min(), 3)} to "
        f"{num(growth.max(), 3)}. The best of several is itself a selection, so expect less."
    )


def two_models(models: Models) -> Markdown:
    """What is left of the gap between the matrix and the whale-by-whale model."""
    *matrices, last = models.values()
    if not any(name.startswith("Whale") for name in models):
        return Markdown("These data lack the registry, or the years, that the second model needs.")
    gap = last[1] - matrices[-1][1]
    close = abs(gap) < (last[3] - last[2]) / 4
    words = (
        f"On the registry the two gains differ by {num(abs(gap), 3)}, which is "
        f"{'small' if close else 'not small'} beside their intervals. The models differ in "
        "detail. The whale-by-whale one follows ages and lets mothers rest for a year. It also "
        "takes each whale's year as independent of the others'."
    )
    if len(matrices) > 1:
        words += (
            " The rest comes from the source. The rates table and the registry give different "
            f"yearly rates, and start from λ of {num(matrices[0][0], 3)} and "
            f"{num(matrices[1][0], 3)}."
        )
    return Markdown(words)


def computed(results: Sequence[Result]) -> Markdown:
    """Which of the file's scenarios are extrapolations, or that none could be computed."""
    if not results:
        return Markdown("These data can give none of the file's changes.")
    strained = dict.fromkeys(
        x.scenario.name
        for x, *_ in results
        if x.response and x.response.outside(x.scenario.multipliers) > 0.5
    )
    warning = f"Under {listing(strained)}, the salmon leave the fitted range in most years."
    return Markdown(warning if strained else "")


def _with_error(estimate: Estimate, digits: int = 3) -> str:
    return f"{num(estimate.value, digits)} ± {num(estimate.error, digits)}"


def _growth(outcome: Outcome) -> dict[str, float | str | None]:
    low, high = outcome.growth_interval
    span = f"{num(low, 4)} to {num(high, 4)}" if high > low else None
    return {"λ": outcome.growth, "95% interval": span}


def closure_table(now: Outcome, closed: Mapping[str, Outcome]) -> pd.DataFrame:
    """The status quo, and a closure under each analysis."""
    rows = {"status quo": now} | {f"closed, {name}": x for name, x in closed.items()}
    return pd.DataFrame(
        {
            "Analysis": name,
            **_growth(x),
            f"Whales in {x.horizon} years": x.abundance,
            f"Risk of {x.projection.threshold} or fewer": _with_error(
                x.projection.quasi_extinction
            ),
            "Expected minimum": _with_error(x.projection.expected_minimum, 1),
        }
        for name, x in rows.items()
    )


def curve_table(curves: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The tables of `harvest_curve` as one."""
    return pd.concat(curves, names=["analysis"]).reset_index(0)


def link_table(responses: Mapping[str, Response]) -> pd.DataFrame:
    """Each analysis's links, and their mean rates under a closure."""
    return pd.DataFrame(
        {"Analysis": name, "Vital rate": heading(x.vital_rate), "Lag": x.lag, "p": link.p_value}
        | {"Observed mean": x.rate_before, "Closed": x.rate_after}
        | {"Years out of range": f"{x.outside} of {x.years}"}
        for name, response in responses.items()
        for link, x in zip(response.links, response.effects(0).itertuples(), strict=True)
    )


def target_table(solved: Mapping[tuple[float, str], HarvestTarget]) -> pd.DataFrame:
    """The answer for each target λ and analysis."""
    rows = [(*key, solution.verdict) for key, solution in solved.items()]
    return pd.DataFrame(rows, columns=["Target λ", "Analysis", "Answer"])


def model_table(models: Models) -> pd.DataFrame:
    """The gain from a closure under each model."""
    rows = [(name, *numbers) for name, numbers in models.items()]
    return pd.DataFrame(rows, columns=["Model", "λ as fished", "Gain", "95% low", "95% high"])


def file_table(tried: Mapping[str, Sequence[Attempt]]) -> pd.DataFrame:
    """Whether the data can give each scenario."""
    rows = [
        (
            *(new.scenario.name, new.scenario.population, new.scenario.description),
            "computed" if new.response else "report only: " * bool(old.response) + new.reason,
        )
        for old, new in zip(tried["report"], tried["standard"], strict=True)
    ]
    return pd.DataFrame(rows, columns=["Scenario", "Whales", "Change", "In these data"])


def result_table(results: Sequence[Result]) -> pd.DataFrame:
    """Growth and risk under each scenario and method."""
    return pd.DataFrame(
        {"Scenario": f"{x.scenario.name}, {x.scenario.population}", "Method": x.response.method}
        | _growth(after)
        | {"Whales": after.abundance, "Risk": _with_error(after.projection.quasi_extinction)}
        | {"Change in risk": _with_error(after.risk_change(before))}
        for x, after, before in results
        if x.response
    )


def measure_table(results: Sequence[Result]) -> pd.DataFrame:
    """The links and every measure of each scenario and method."""
    return pd.DataFrame(
        {"scenario": x.scenario.name, "population": x.scenario.population, "method": fit.method}
        | {"links": " + ".join(f"{k.key.stock}:{k.vital_rate}:{k.lag}" for k in fit.links)}
        | {"links_selected": fit.selected}
        | after.measures()
        for x, after, _ in results
        if (fit := x.response)
    )


def published_table(runs: Iterable["Replication"]) -> pd.DataFrame:
    """Table 6 of the 2013 report beside our runs."""
    rows = []
    for x in runs:
        ours = x.outcome.measures() | {"abundance": x.outcome.abundance}
        origin = "matched" if x.matched else "from series" if x.scenario.changes else "observed"
        digits = {"stochastic_growth": 5, "abundance": 0, "extinction": 2, "quasi_extinction": 2}
        pairs = [f"{num(x.published[k], n)} / {num(ours[k], n)}" for k, n in digits.items()]
        rows.append((f"{x.scenario.name}, {x.scenario.population}", origin, *pairs))
    measures = ["Stochastic λ", "Whales", "Extinction", "Quasi-extinction"]
    return pd.DataFrame(rows, columns=["Scenario", "Our λ is", *measures])
