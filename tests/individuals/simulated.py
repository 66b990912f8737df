"""A plain second implementation of the model, with known coefficients. No whale here is real."""

import math

import numpy as np
import pandas as pd
from scipy.special import expit

from rkw.individuals import RateDraws, StartingWhales

SURVIVAL = [1.8, 3.8, 4.6, 3.0, 3.7, 2.5]
L_POD, SURVIVAL_SLOPE, FECUNDITY_SLOPE = -0.4, 1.2e-6, 0.6e-6
MEAN_FISH = 1.2e6
COLUMNS = ["id", "sex", "born", "died", "mother", "pod", "matriline"]


def fecundity_logit(age):
    x = (age - 26) / 16
    return -1.3 - 0.3 * x - 0.4 * x**2 + 0.5 * x**3 - 0.9 * x**4


def stage(age, sex):
    if age < 10:
        return min(age, 1)
    return (2 if age <= 42 else 3) if sex == "F" else (4 if age <= 21 else 5)


def founders(count, year, rng):
    whales = []
    for i in range(count):
        sex, pod = "FM"[i % 2], "JKL"[i % 3]
        born = year - int(rng.integers(1, 55 if sex == "F" else 30))
        whales.append(
            dict(zip(COLUMNS, (f"W{i}", sex, born, None, None, pod, f"W{i}"), strict=True))
        )
    return whales


def live(whales, salmon, rng, handicap=0.0):
    """Add to `whales` the births and deaths of every year of `salmon` but its first."""
    fish, mothers = (salmon - MEAN_FISH).to_dict(), set()
    for year in salmon.index[1:]:
        alive = [whale for whale in whales if whale["died"] is None]
        resting, mothers, calves = mothers, set(), []
        for whale in alive:
            age = year - whale["born"]
            if whale["sex"] == "F" and 10 <= age <= 42 and whale["id"] not in resting:
                logit = fecundity_logit(age) + FECUNDITY_SLOPE * fish[year - 1] - handicap
                if rng.random() < expit(logit):
                    mothers.add(whale["id"])
                    calf = {"id": f"{whale['id']}.{year}", "born": year, "mother": whale["id"]}
                    calves.append(whale | calf | {"sex": "F" if rng.random() < 0.5 else "M"})
        lost = set()
        for whale in alive + calves:
            logit = SURVIVAL[stage(year - whale["born"], whale["sex"])]
            logit += L_POD * (whale["pod"] == "L") + SURVIVAL_SLOPE * fish[year]
            orphan = whale["born"] == year and whale["mother"] in lost
            if orphan or rng.random() > 1 / (1 + math.exp(-logit)):
                whale["died"] = year
                lost.add(whale["id"])
        whales += calves
    return whales


def registry(rows):
    """A registry from dicts, or from tuples of id, sex, born, died, mother, pod and matriline."""
    rows = [x if isinstance(x, dict) else dict(zip(COLUMNS, x, strict=False)) for x in rows]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"died": float}).assign(viable=True)


def true_rates():
    return RateDraws(
        np.array([SURVIVAL]),
        fecundity_logit(np.arange(10, 43))[None],
        np.array([0.5]),
        np.array([SURVIVAL_SLOPE]),
        np.array([FECUNDITY_SLOPE]),
        MEAN_FISH,
        {"L": np.array([L_POD])},
        dict.fromkeys("JKL", 1 / 3),
    )


def certain(dies=(), calves_at=range(10, 43), female_share=0.0, **more):
    """Rates that leave nothing to chance: all live but the stages in `dies`, and all calve."""
    parts = {
        "survival_logit": np.array([[-60.0 if i in dies else 60.0 for i in range(6)]]),
        "fecundity_logit": np.array([[60.0 if x in calves_at else -60.0 for x in range(10, 43)]]),
        "female_share": np.array([female_share]),
        "survival_slope": np.zeros(1),
        "fecundity_slope": np.zeros(1),
    }
    return RateDraws(**parts | more)


def group(*whales):
    """Starting whales from tuples of sex, age, matriline and, if wanted, pod and calved."""
    rows = [(*whale, *("J", False)[len(whale) - 3 :]) for whale in whales]
    columns = ["sex", "age", "matriline", "pod", "calved"]
    return StartingWhales(2000, pd.DataFrame(rows, columns=columns))
