"""Fishing scenarios: what they are, and the fitted response that computes them."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from rkw.errors import InputError
from rkw.matrix.prospective import growth
from rkw.population import Population
from rkw.salmon.conditions import BrokenCondition, link_faults, stock_faults
from rkw.salmon.harvest import stock_harvest
from rkw.salmon.links import Link, Selection, fit_links, named_rows, selected_rows
from rkw.salmon.regression import OK, Method, model_of
from rkw.salmon.response import Fishery, Response
from rkw.salmon.screening import screen, significant
from rkw.salmon.series import AVERAGED_YEARS, Salmon
from rkw.salmon.stocks import ABUNDANCES, TERMINAL_RUN, Key

#: The only series whose harvest was printed with it (Ward et al. 2013, Table 10).
HEADLINE = Key("FALL", TERMINAL_RUN)

_SELECTED_BY = {
    "report": "the report method",
    "standard": "the standard method",
    "either": "either method",
}


@dataclass(frozen=True)
class Change:
    """A change in the ocean harvest of one Chinook stock."""

    stock: str
    measure: str = TERMINAL_RUN
    harvest: float = 1.0
    """The multiplier of its harvest rates: 0 closes the fishery."""
    links: tuple[str, ...] = ()
    """Each as `rate:lag`. If there are none, they are selected from a screen."""


@dataclass(frozen=True)
class Scenario:
    """One entry of `scenarios.csv`. With no changes, it is the status quo."""

    name: str
    population: str
    changes: tuple[Change, ...] = ()
    description: str = ""

    @property
    def multipliers(self) -> list[float]:
        """The harvest multiplier of each stock."""
        return [change.harvest for change in self.changes]


def _fishery(population: Population, salmon: Salmon, key: Key, method: Method) -> Fishery:
    fish = salmon.series(*key)
    fish = fish.loc[population.start - AVERAGED_YEARS + 1 : population.end]
    ignores_catch = method == "report" and key.measure != TERMINAL_RUN
    return Fishery(key, fish, None if ignores_catch else stock_harvest(salmon, key, fish.index))


def _selection_notes(key: Key, select: Selection, statuses: pd.Series, found: bool) -> list[str]:
    screened = f"a screen of {(statuses == OK).sum()} fits"
    rule = f"a positive slope with p < 0.05 under {_SELECTED_BY[select]}"
    outcome = (
        f"The links to the {key} were selected from {screened} ({rule}, at the best lag for each "
        "rate), so they tend to look stronger than they are."
        if found
        else f"Nothing in {screened} to the {key} has {rule}, so no link was selected and its "
        "harvest changes nothing."
    )
    failed = statuses[statuses != OK].value_counts()
    return [outcome, *(f"Another {n} could not be fitted: {why}." for why, n in failed.items())]


def combined_response(
    population: Population,
    salmon: Salmon,
    changes: Sequence[Change],
    method: Method = "standard",
    select: Selection | None = None,
) -> Response:
    """The response to harvest on any number of stocks, under the report's five conditions.

    The stocks must not be nested, must act on different rates, and must share one hypothesis,
    one kind of lag and one measure. The error for a broken condition names it.
    """
    model_of(method)
    if select not in (None, *_SELECTED_BY):
        raise InputError(f"links are selected by {', '.join(_SELECTED_BY)}, not {select!r}")
    if wrong := [change.measure for change in changes if change.measure not in ABUNDANCES]:
        raise InputError(f"a scenario acts through {' or '.join(ABUNDANCES)}, not {wrong[0]!r}")
    keys = [salmon.key(change.stock, change.measure) for change in changes]
    if faults := stock_faults(salmon, population.name, keys):
        raise BrokenCondition(faults)

    links: list[Link] = []
    proxies = [key for key in keys if salmon.origin(*key) == "proxy"]
    notes = [f"The {key} is a proxy: terminal run / (1 - harvest rate)." for key in proxies]
    for change, key in zip(changes, keys, strict=True):
        if change.links:
            rows = named_rows(population, key, change.links)
        else:
            rows, statuses = selected_rows(population, salmon, key, method, select or method)
            notes += _selection_notes(key, select or method, statuses, found=len(rows) > 0)
        links += fit_links(population, salmon, rows, method)
    if faults := link_faults(links, len(keys)):
        raise BrokenCondition(faults)

    fisheries = tuple(_fishery(population, salmon, key, method) for key in keys)
    for fishery in fisheries:
        notes += fishery.harvest.notes if fishery.harvest else ()
        if (gaps := len(population.rates.index[:-1].difference(fishery.fish.index))) and links:
            fate = "take the mean change" if method == "standard" else "keep their observed rates"
            notes.append(f"Years without the {fishery.key} ({gaps} in the window) {fate}.")
    selected = any(not change.links for change in changes)
    return Response(
        population, method, fisheries, tuple(links), selected, bool(proxies), tuple(notes)
    )


def fishing_response(
    population: Population,
    salmon: Salmon,
    stock: str,
    measure: str = TERMINAL_RUN,
    method: Method = "standard",
    links: Sequence[str] = (),
    select: Selection | None = None,
) -> Response:
    """How a population's vital rates and λ respond to the ocean harvest of one Chinook stock.

    `links` names each link as `rate:lag`. Without them, the links are the positive ones with
    p < 0.05, at the best lag for each rate. `select` says whose p-values count: those of
    `report`, `standard` or `either`; by default, those of `method`.

    >>> from rkw.inputs import open_folder
    >>> from rkw.inputs.salmon import read_salmon
    >>> response = fishing_response(open_folder().population("SRKW"), read_salmon(), "FALL")
    >>> [(link.vital_rate, link.lag) for link in response.links]
    [('female2_survival', '0')]
    >>> round(response.growth(1), 4), round(response.growth(0), 4)
    (0.9907, 0.9955)
    """
    change = Change(stock, measure, links=tuple(links))
    return combined_response(population, salmon, [change], method, select)


@dataclass(frozen=True, eq=False)
class Headline:
    """The population and fishery that the book leads with, analysed in three ways."""

    population: Population
    key: Key
    name: str
    """The stock's name in words."""
    standard: Response
    """The standard method, on the links that it finds."""
    generous: Response
    """The standard method, on the links that either method finds."""
    report: Response
    """The report's method, on the links that it finds."""


def headline(populations: Sequence[Population], salmon: Salmon) -> Headline:
    """The slowest-growing population and the fall aggregate, if either method links them.

    Otherwise it is the fished series with the strongest link or, failing that, the first that
    can be fitted. If there is none, the error says why the fall aggregate cannot.
    """
    population = min(populations, key=lambda p: float(growth(p.parameters)))
    keys = list(dict.fromkeys([HEADLINE, *salmon.abundances()]))
    tables = [screen([population], salmon, method, keys) for method in ("standard", "report")]
    ranked = pd.concat([significant(table).sort_values("p_value") for table in tables])
    linked = [Key(*row) for row in ranked[list(Key._fields)].itertuples(index=False)]
    errors = []
    for key in dict.fromkeys([*sorted(linked, key=lambda key: key != HEADLINE), *keys]):
        try:
            responses = (
                fishing_response(population, salmon, *key[:2]),
                fishing_response(population, salmon, *key[:2], select="either"),
                fishing_response(population, salmon, *key[:2], method="report"),
            )
        except InputError as error:
            errors.append(error)
        else:
            return Headline(population, key, salmon.stock(key).name, *responses)
    raise errors[0]
