from dataclasses import replace

import numpy as np
import pytest

from rkw.errors import InputError
from rkw.inputs.life_table import read_life_history
from rkw.lifetable import lotka_growth_rate
from rkw.transients import baseline, simulate
from rkw.transients.life import lifespan
from rkw.transients.world import World


def test_first_calf_takes_its_mother_from_home_and_the_second_does_not(calm, scene):
    world = scene(calm, [("F", 40), ("F", 14)])
    world.conceive(1)
    world.wait(509)
    assert world.whales[1].carried == pytest.approx(1.2 * 182, rel=0.01)
    assert world.group_of(1) == world.group_of(0)
    world.wait(1)
    assert (world.whales[2].mass, world.whales[2].mother, world.whales[1].carried) == (182, 1, 0)
    assert world.group_of(2) == world.group_of(1) != world.group_of(0)
    world.conceive(1)
    world.wait(510)
    assert world.whales.unit[:4].tolist() == [0, 1, 1, 1]


@pytest.mark.parametrize(
    ("sibling", "stays"), [(("M", 20), False), (("F", 13), True), (("M", 5), True)]
)
def test_a_male_leaves_at_twelve_only_if_he_has_an_older_brother(calm, scene, sibling, stays):
    world = scene(calm, [("F", 40), sibling, ("M", 11.9)])
    world.wait(30)
    assert world.group_of(2) == world.group_of(0)
    world.wait(10)
    assert (world.group_of(2) == world.group_of(0)) == stays


@pytest.mark.parametrize(("condition", "kept"), [(0.73, False), (0.78, True)])
def test_a_thin_female_loses_her_pregnancy(calm, scene, condition, kept):
    world = scene(calm, [("F", 30)])
    world.conceive(0)
    world.thin(0, condition)
    world.advance(1)
    assert (world.whales[0].pregnant, world.clock.abortions) == (kept, not kept)


def test_a_reserve_for_lactation_is_stored_during_pregnancy(calm, scene):
    masses = []
    for reserve in (0, 200):
        world = scene(calm.changed(pregnancy_reserve=reserve), [("F", 60)])
        world.conceive(0)
        world.wait(510)
        masses.append(world.whales[0].mass)
    assert 100 < masses[1] - masses[0] < 230  # appetite lags behind a rising target


def test_lifespans_follow_the_survival_schedule():
    survival = np.array([0.8, 1, 0.5, 0])
    days = np.array([lifespan(survival, 0, u) for u in np.arange(0.0005, 1, 0.001)])
    reached = [(days >= day).mean() for day in (182, 365, 730, 1095, 1096)]
    assert reached == pytest.approx([0.8**0.5, 0.8, 0.8, 0.4, 0], abs=0.002)
    assert lifespan(survival, 400, 0) >= 730
    assert lifespan(np.ones(3), 0, 0.5) == 3 * 365 - 1


def test_the_baseline_keeps_the_life_tables_growth_until_it_is_scaled(folder, model):
    schedule = read_life_history(folder).schedule()
    unscaled = baseline.unlimited_growth(baseline.from_life_table(schedule), model.biology)
    assert unscaled == pytest.approx(lotka_growth_rate(schedule), abs=1e-4)
    assert baseline.unlimited_growth(model.demography, model.biology) == pytest.approx(
        1.04, abs=1e-5
    )
    with pytest.raises(InputError, match=r"growth rate of 1\.2"):
        baseline.fecundity_multiplier(schedule, model.biology, 1.2)


def test_with_unlimited_food_the_daily_model_grows_as_lotka_says(model):
    seals = replace(
        model.prey[0], start=1e9, capacity=1e9, young_encounter_rate=2e-8, adult_encounter_rate=2e-8
    )
    run = simulate(
        replace(model, prey=(seals,)).changed(founders=300, meeting_chance=0), 21, seed=1
    )
    assert (run.whales[20] / 300) ** (1 / 20) == pytest.approx(1.04, abs=0.006)


def test_founders_are_families_that_obey_the_rules(model):
    world = World(model, np.random.default_rng(3))
    whales = world.named().whales[:50]
    ages = (world.clocks["today"][0] - whales.born) / 365
    calves = np.flatnonzero(whales.mother >= 0)
    mothers = whales.mother[calves]
    assert whales.alive.all() and len(calves) > 40
    assert whales.female[mothers].all() and (ages[mothers] - ages[calves] > 11).all()
    at_home = whales.unit[calves] == whales.unit[mothers]
    assert at_home[ages[calves] < 11].all() and not at_home[whales.has_calved[calves]].any()
    assert (world.state.together[calves, mothers] > 0).all()
    assert whales.pregnant.any() and whales.female[whales.pregnant].all()
