"""What the calibration aims for."""

from dataclasses import dataclass

import pandas as pd

from rkw.errors import InputError
from rkw.transients.parameters import MAX_WHALES, within
from rkw.transients.setup import values_of


@dataclass(frozen=True)
class Target:
    """The names and limits of the targets. `data/transients/README.md` describes them."""

    unlimited_growth: float = within(0.9, 1.2)
    whales: float = within(10, MAX_WHALES / 2)
    food: float = within(0.01, 100)
    prey_a_day: float = within(0.001, 10_000)
    share_of_capacity: float = within(0.01, 2)
    max_growth: float = within(0.02, 0.5)
    peak_production: float = within(0.4, 0.9)
    birth_strength: float = within(0, 10)
    adult_survival_strength: float = within(0, 10)
    young_optimum: float = within(1, 30)
    adult_optimum: float = within(1, 30)
    least_share: float = within(0.51, 0.99)
    least_slope: float = within(0, 10)
    young_encounters: float = within(0, 10_000)
    adult_encounters: float = within(0, 10_000)


class Aims(dict[str, float]):
    """The targets that apply to one species in one community."""

    def __init__(self, targets: pd.DataFrame, community: str = "", species: str = "") -> None:
        super().__init__(values_of(targets, "") | values_of(targets, community, species))
        self.subject = species or community or "the whales"

    def __missing__(self, name: str) -> float:
        raise InputError(f"the calibration needs a target of {name} for {self.subject}")
