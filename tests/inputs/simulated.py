"""A simulated registry with known rates. None of these whales is real."""

import numpy as np
import pandas as pd

SURVIVAL = {
    "calf": 0.80,
    "juvenile": 0.98,
    "female1": 0.99,
    "female2": 0.97,
    "female3": 0.90,
    "male1": 0.96,
    "male2": 0.88,
}
FECUNDITY = {"female1": 0.16, "female2": 0.07}
FEMALE_SHARE = 0.45


def stage(census_age, sex):
    """The stages, written out here so that they check the package's own."""
    if census_age < 10:
        return "calf" if census_age == 1 else "juvenile"
    if sex == "M":
        return "male1" if census_age < 22 else "male2"
    return "female1" if census_age < 31 else "female2" if census_age < 51 else "female3"


def simulate_registry(founders=120, first=1985, last=2020, seed=1):
    """One row a whale. Each year, the whales counted bear calves, and then some of them die."""
    rng, whales = np.random.default_rng(seed), []

    def add(born, sex, mother=None):
        pod = mother["pod"] if mother else "AB"[len(whales) % 2]
        row = {"id": f"W{len(whales)}", "sex": sex, "born": born, "died": None}
        whales.append(row | {"mother": mother and mother["id"], "pod": pod})
        return whales[-1]

    def sex():
        return "F" if rng.random() < FEMALE_SHARE else "M"

    sexes = [sex() for _ in range(founders)]
    alive = [add(first - int(rng.integers(1, 60 if s == "F" else 30)), s) for s in sexes]
    for year in range(first, last + 1):
        mothers = [w for w in alive if rng.random() < FECUNDITY.get(_stage(w, year), 0)]
        alive += [add(year, sex(), mother) for mother in mothers]
        for whale in alive:
            if rng.random() > SURVIVAL[_stage(whale, year)]:
                whale["died"] = year
        alive = [whale for whale in alive if whale["died"] is None]
    return pd.DataFrame(whales).astype({"died": "Int64"})


def _stage(whale, year):
    return stage(year - whale["born"] + 1, whale["sex"])


def as_of(registry, year):
    """The registry as it stood at the end of an earlier year."""
    earlier = registry[registry["born"] <= year]
    return earlier.assign(died=earlier["died"].mask((earlier["died"] > year).fillna(False)))


def age_counts(registry, first, last):
    """The same whales as an age-count table, counted one by one."""
    rows = [
        {
            "Year": year,
            "Age": (age := year - whale.born + 1),
            "Count": 1,
            "Offspring": ((registry["mother"] == whale.id) & (registry["born"] == year)).sum(),
            "Cat1": "Juv" if age < 10 else {"F": "Female", "M": "Male"}[whale.sex],
        }
        for whale in registry.itertuples()
        for year in range(max(first, whale.born), last + 1)
        if pd.isna(whale.died) or year <= whale.died
    ]
    return pd.DataFrame(rows).groupby(["Year", "Age", "Cat1"], as_index=False).sum()
