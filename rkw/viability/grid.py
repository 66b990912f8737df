"""Growth and risk at every setting of the explorer's sliders."""

from collections.abc import Callable, Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from rkw.matrix.lifecycle import FECUNDITY
from rkw.matrix.prospective import growth, perturbed
from rkw.population import Population
from rkw.viability.experiments import shifted_periods
from rkw.viability.simulation import assess

#: The rates that each slider, other than `harvest`, changes by a proportion.
SLIDER_RATES = {
    "fecundity": FECUNDITY,
    "female_survival": ("female1_survival", "female2_survival"),
    "calf_survival": ("calf_survival",),
}
YEARS = tuple(range(0, 101, 10))
BANDS = {"low": 0.05, "median": 0.5, "high": 0.95}


def slider_grid(
    population: Population,
    sliders: Mapping[str, Sequence[float]],
    at_harvest: Callable[[float], np.ndarray],
    replicates: int,
    seed: int,
) -> pd.DataFrame:
    """One row for each combination of the sliders, the last one varying fastest.

    `at_harvest` gives the mean parameter vector for a harvest multiplier. The columns hold the
    sliders, `lambda`, the two risks with their errors, and each of `BANDS` in each of `YEARS`.
    """
    fished = {harvest: at_harvest(harvest) for harvest in sliders.get("harvest", [1])}
    rows = []
    for values in product(*sliders.values()):
        row = dict(zip(sliders, values, strict=True))
        mean = fished[row.get("harvest", 1)]
        for name, rates in SLIDER_RATES.items():
            mean = perturbed(mean, rates, row.get(name, 0))
        periods = shifted_periods(population, mean)
        result = assess(population, periods=periods, replicates=replicates, seed=seed)
        row["lambda"] = float(growth(mean))
        for name in ("quasi_extinction", "extinction"):
            row[name], row[f"{name}_error"] = getattr(result, name)
        sizes = np.quantile(result.paths[:, YEARS], list(BANDS.values()), axis=0)
        row |= dict(zip((f"{b}_{y}" for b in BANDS for y in YEARS), sizes.flat, strict=True))
        rows.append(row)
    return pd.DataFrame(rows)
