import numpy as np
import pytest

from rkw.transients import energy
from rkw.transients.state import look_up
from rkw.transients.world import World


def plain_budget(b, before, today):
    """Each whale's costs, milk and wanted food, straight from the report's text."""
    days = today - before.born
    condition = before.mass / (before.target_mass + before.carried)
    slowing = np.interp(condition, [b.starvation_threshold, b.hunger_threshold], [0.5, 1])
    fetus = 182 / (1 + np.exp(-16 * (np.minimum(today - before.conceived, 510) / 510 - 0.68)))
    tissue = np.where(before.pregnant, 1.2 * fetus - before.carried, 0)
    costs = slowing * 405.39 * before.mass**0.756 + tissue * 3408 / 0.2
    share = 1 / (1 + np.exp(np.minimum(0.02 * days - 6.1, 50)))
    share[share < 0.001] = 0

    def meal():
        gut = 0.055 * before.target_mass
        upkeep = np.minimum(costs / (share * 3690 * 0.95 + (1 - share) * 3000 * 0.85), gut)
        return upkeep + (gut - upkeep) / (1 + np.exp(60 * (condition - 1)))

    nursed = before.alive & (before.mother >= 0)
    milk = (
        nursed * share * meal() * 3690 * np.interp(condition[before.mother], [0.75, 0.85], [0, 1])
    )
    milk = np.nan_to_num(milk)
    np.add.at(costs, before.mother[nursed], milk[nursed] / 0.75)
    return costs, milk, (1 - share) * meal(), tissue


def test_each_whales_energy_balances_every_day(model):
    hard_times = model.changed(encounter_rate=0.85 * model.prey[0].adult_encounter_rate)
    world = World(hard_times, np.random.default_rng(1))
    seen = np.zeros(4)
    for _ in range(600):
        world.advance(0)  # makes room, so that the slots stay as they are
        before, killed = world.named().whales.copy(), world.prey.quarry["killed"].copy()
        world.advance(1)
        after, units = world.named()[:2]
        with np.errstate(invalid="ignore"):  # empty slots
            costs, milk, wanted, tissue = plain_budget(
                model.biology, before, world.clocks["today"][0]
            )
        # A death, a birth or a dispersal at the end of the day hides what a whale was given.
        same = before.alive & after.alive & (after.unit == before.unit)
        same &= after.pregnant >= before.pregnant
        eaten = wanted * units.energy[before.unit]
        change = 3408 * (after.mass - before.mass - tissue)
        stored = np.where(change > 0, change / 0.6, change * 0.8)
        income = 0.85 * eaten + 0.95 * milk
        np.testing.assert_allclose(income[same], (costs + stored)[same], rtol=1e-3, atol=20)

        quarry = world.prey.quarry
        caught = (quarry["killed"] - killed) @ (quarry["mass"] * quarry["energy"])
        assert eaten[same].sum() <= caught * 1.001
        seen += [np.sum(x[same] > 0) for x in (milk, tissue, -change, 0.85 - before.condition)]
    assert seen.min() > 50  # nursing, pregnancy, loss of mass and starvation were all covered


def test_tables_match_their_formulas(model):
    biology = model.biology
    metabolism, appetites = energy.tabulate(biology)
    assert look_up(metabolism, 2400.5) == pytest.approx(405.39 * 2400.5**0.756, rel=1e-7)
    assert look_up(appetites, 0.97 * 1024) == pytest.approx(1 / (1 + np.exp(-1.8)), rel=1e-4)


def test_a_fed_whale_follows_its_growth_curve(calm, scene):
    world = scene(calm, [("F", 30), ("M", 4)])
    world.wait(6 * 365)
    expected = 4000 - (4000 - 182) * np.exp(-0.00025 * 3650)
    assert world.whales[1].target_mass == pytest.approx(expected)
    assert 1 < world.whales[1].condition < 1.15


def test_a_fasting_whale_dies_at_its_threshold(calm, scene):
    world = scene(calm.changed(encounter_rate=0), [("F", 60)])
    days = 0
    while world.whales[0].alive:
        last = world.whales[0].condition
        world.advance(1)
        days += 1
    assert world.whales[0].condition < 0.7 < last
    assert world.clock.starved == 1
    assert 720 * 3408 * 0.8 / 145_700 < days < 720 * 3408 * 0.8 / 55_000  # full and least burn


@pytest.mark.parametrize(("condition", "flow"), [(0.9, 1), (0.8, 0.5), (0.74, 0)])
def test_milk_dwindles_with_the_mothers_condition(calm, scene, condition, flow):
    full, thin = (scene(calm, [("F", 30), ("F", 0.2)]) for _ in range(2))
    thin.thin(0, condition)
    for world in (full, thin):
        world.advance(1)
    assert full.whales[1].milk_drunk > 20_000
    assert thin.whales[1].milk_drunk == pytest.approx(flow * full.whales[1].milk_drunk)


@pytest.mark.parametrize(("age", "lives"), [(0.1, False), (2, True)])
def test_an_orphan_lives_only_if_weaned(calm, scene, age, lives):
    world = scene(calm, [("F", 30), ("M", 15), ("F", age)])
    world.whales[0].dies_on = 0
    world.wait(60)
    assert world.whales.alive[:3].tolist() == [False, True, lives]


def test_effective_group_sizes_are_those_of_the_reports_examples(calm, scene):
    ages = [("F", 60.5), ("F", 36.5), ("M", 24.5), ("F", 7.5), ("M", 1.5)]
    world = scene(calm.changed(starved_hunting=0), ages, [("F", 50), ("M", 25)])
    world.thin(5, 0.95)
    world.thin(6, 0.75)
    world.advance(1)
    assert world.units.hunters[:2] == pytest.approx([3.5, 1.33], abs=0.005)
