"""The five conditions on a scenario with several stocks (section 4.3.3)."""

from collections.abc import Sequence
from itertools import combinations

from rkw.errors import InputError
from rkw.salmon.links import Link
from rkw.salmon.series import CUMULATIVE, Salmon
from rkw.salmon.stocks import Key, members

CONDITIONS = {
    1: "the stocks must not be nested",
    2: "the links must act on different vital rates",
    3: "the stocks must belong to one hypothesis",
    4: "cumulative and single-year lags must not be mixed",
    5: "the stocks must share one measure of abundance",
}


class BrokenCondition(InputError):
    """A scenario breaks one or more of the five conditions. `conditions` has their numbers."""

    def __init__(self, faults: dict[int, str]) -> None:
        self.conditions = tuple(sorted(faults))
        parts = [f"condition {n} ({CONDITIONS[n]}): {faults[n]}" for n in self.conditions]
        super().__init__(f"the scenario breaks {'; and '.join(parts)}")


def stock_faults(salmon: Salmon, population: str, keys: Sequence[Key]) -> dict[int, str]:
    """The broken conditions that the stock table alone can show."""
    faults: dict[int, str] = {}
    for pair in combinations(keys, 2):
        first, second = pair
        inside = [members(salmon.stocks, key) | {key.stock} for key in pair]
        if shared := inside[0] & inside[1]:
            common = ", ".join(sorted(shared))
            faults.setdefault(1, f"{first.stock} and {second.stock} both hold {common}")
        one, other = (salmon.hypothesis(key, population) or "no hypothesis" for key in pair)
        if one != other:
            faults.setdefault(3, f"{first} is under {one} and {second} under {other}")
        if first.measure != second.measure:
            faults.setdefault(5, f"{first} is combined with {second}")
    return faults


def link_faults(links: Sequence[Link], stocks: int) -> dict[int, str]:
    """The broken conditions among the links. One stock may mix lags, but not repeat a rate."""
    faults: dict[int, str] = {}
    for first, second in combinations(links, 2):
        both = f"{first.key.stock} at lag {first.lag} and {second.key.stock} at lag {second.lag}"
        if first.vital_rate == second.vital_rate:
            faults.setdefault(2, f"{both} both act on {first.vital_rate}; name the links to keep")
        if stocks > 1 and (first.lag == CUMULATIVE) != (second.lag == CUMULATIVE):
            faults.setdefault(4, f"it has {both}; name the links to keep")
    return faults
