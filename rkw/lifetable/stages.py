"""The age model beside the seven-stage model, on the same survival and fecundity."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rkw.errors import InputError
from rkw.lifetable.leslie import split_age_matrix
from rkw.lifetable.lotka import positive_growth_rate, stable_structure
from rkw.lifetable.schedule import SEXES, Schedule, Sex
from rkw.matrix import CENSUS_AGES, STAGES, growth_rate, lifespan, parameter_vector, split_matrix

MODELS = ("age", "stage")
#: The first age at which the stage model means a female to calve.
_FIRST_MOTHERS = CENSUS_AGES["female1"][0]


def stage_parameters(schedule: Schedule) -> np.ndarray:
    """The seven-stage parameters that a census of the schedule's stable population would give.

    Calves of mothers too young or too old for the breeding stages count to the nearest one.
    """
    stable = stable_structure(schedule)

    def members(stage: str, sex: Sex) -> np.ndarray:
        (first, last), census_age = CENSUS_AGES[stage], np.arange(len(stable[sex])) + 1
        of_sex = stage in STAGES[:2] or stage.startswith(sex)
        return stable[sex] * of_sex * (census_age >= first) * (census_age <= (last or np.inf))

    counted = {stage: sum(members(stage, sex).sum() for sex in SEXES) for stage in STAGES}
    for stage in ("female1", "female2"):
        if not counted[stage]:
            raise InputError(f"no female reaches the stage {stage}, so the stages do not fit")
    rates = {"female_share": schedule.female_share}
    for stage in STAGES:
        survivors = sum(members(stage, sex) @ schedule.survival(sex) for sex in SEXES)
        rates[f"{stage}_survival"] = survivors / counted[stage] if counted[stage] else 0
    # This year's calves, by their mothers' place a year ago.
    calves = stable["female"] * schedule.fertility / positive_growth_rate(schedule)
    for stage, born in zip(
        ("female1", "female2"), np.split(calves, [CENSUS_AGES["female2"][0] - 2]), strict=True
    ):
        rates[f"{stage}_fecundity"] = born.sum() / counted[stage]
    return parameter_vector(
        {name: min(x, 1) if "survival" in name else x for name, x in rates.items()}
    )


def _matrices(schedule: Schedule) -> dict[str, tuple[np.ndarray, np.ndarray]]:
    """T and F of each model. In both, the first class is the female calves."""
    females = replace(schedule, male_survival=np.zeros(1))  # males only enlarge the matrix
    return {
        "age": split_age_matrix(females),
        "stage": split_matrix(stage_parameters(schedule), "known_sex"),
    }


def daughters_by_model(schedule: Schedule) -> pd.DataFrame:
    """The daughters that a female calf can expect at each age, with ages and with stages.

    Parameters
    ----------
    schedule
        Survival and fecundity by age.

    Returns
    -------
    pandas.DataFrame
        The columns ``age`` and ``stage``, by the mother's age in years.
    """
    ages, columns = pd.RangeIndex(1, len(schedule.fecundity) + 1, name="age"), {}
    for model, (survival, fertility) in _matrices(schedule).items():
        cohort, daughters = np.eye(len(survival))[0], []
        for _ in ages:
            daughters.append(fertility[0] @ cohort)
            cohort = survival @ cohort
        columns[model] = daughters
    return pd.DataFrame(columns, ages)


def compare_with_stages(schedule: Schedule) -> pd.DataFrame:
    """The answers of the age model and of the seven-stage model, on the same rates.

    Parameters
    ----------
    schedule
        Survival and fecundity by age.

    Returns
    -------
    pandas.DataFrame
        The columns are ``age`` and ``stage``. The rows are ``growth_rate``,
        ``growth_at_half_fecundity``, ``daughters`` (R₀), ``generation_time``, ``female_counts``
        (the counts that a female calf lives to see) and ``daughters_before_10`` (a share of R₀).
    """
    early, columns = daughters_by_model(schedule).loc[: _FIRST_MOTHERS - 1].sum(), {}
    for model, (survival, fertility) in _matrices(schedule).items():
        daughters = lifespan.net_reproductive_rate(survival, fertility)
        columns[model] = {
            "growth_rate": float(growth_rate(survival + fertility)),
            "growth_at_half_fecundity": float(growth_rate(survival + fertility / 2)),
            "daughters": daughters,
            "generation_time": lifespan.generation_time(survival, fertility),
            "female_counts": lifespan.life_expectancy(survival)[0],
            "daughters_before_10": early[model] / daughters,
        }
    return pd.DataFrame(columns)
