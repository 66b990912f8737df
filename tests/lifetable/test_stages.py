import numpy as np
import pytest
from pytest import approx

from rkw.errors import InputError
from rkw.lifetable import Schedule, compare_with_stages, stable_population, stable_structure
from rkw.lifetable.stages import daughters_by_model, stage_parameters
from rkw.matrix.lifecycle import PARAMETERS


def test_rates_that_are_level_within_stages_come_back_unchanged():
    female = np.repeat([0.8, 0.95, 0.99, 0.97, 0.9], [1, 8, 21, 20, 250])
    male = np.repeat([0.8, 0.95, 0.96, 0.85], [1, 8, 12, 279])
    calving = np.repeat([0, 0.2, 0.1, 0], [8, 21, 20, 251])  # for each mother at the next count
    found = stage_parameters(Schedule(female, male, calving * np.sqrt(female), 0.45))
    assert found == approx([0.8, 0.95, 0.99, 0.97, 0.9, 0.96, 0.85, 0.2, 0.1, 0.45], abs=1e-6)


def test_the_stages_hold_every_calf(baseline):
    rates = dict(zip(PARAMETERS, stage_parameters(baseline), strict=True))
    whales = stable_structure(baseline)
    young, old = whales["female"][9:30].sum(), whales["female"][30:50].sum()
    calves = young * rates["female1_fecundity"] + old * rates["female2_fecundity"]
    assert calves == approx(whales["female"][0] + whales["male"][0])


def test_the_age_column_is_the_life_table(baseline):
    ages, stable = compare_with_stages(baseline)["age"], stable_population(baseline)
    assert ages["growth_rate"] == approx(stable.growth_rate)
    assert ages["daughters"] == approx(stable.daughters)
    assert ages["female_counts"] == approx(baseline.survivorship("female").sum())
    assert daughters_by_model(baseline)["age"].sum() == approx(stable.daughters)


def test_only_the_stage_model_has_infant_mothers(baseline):
    early = compare_with_stages(baseline).loc["daughters_before_10"]
    assert early["age"] == 0 < 0.05 < early["stage"]


@pytest.mark.parametrize("ages", [5, 31])
def test_a_life_too_short_for_the_stages_is_refused(ages):
    short = Schedule(np.full(ages - 1, 0.9), np.full(ages, 0.9), np.full(ages - 1, 0.5))
    with pytest.raises(InputError, match=r"no female reaches the stage female[12]"):
        compare_with_stages(short)
