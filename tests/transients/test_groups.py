import numpy as np
import pytest

from rkw.transients import groups, life, memory
from rkw.transients.state import NOBODY
from rkw.transients.world import World

DRAWS = np.arange(0.0005, 1, 0.001)
ADULT = ("F", 50)


def members_by_group(whales, units):
    """Follow each leader's chain of units, as the hunt does."""
    found = []
    for leader in np.flatnonzero(units["leader"] == np.arange(len(units))):
        chain, u = [], leader
        while u != NOBODY:
            assert units["leader"][u] == leader and units["members"][u] > 0
            chain.append(u)
            u = units["next"][u]
        found.append(np.flatnonzero(whales["alive"] & np.isin(whales["unit"], chain)))
    return found


def test_each_whale_is_in_exactly_one_group(model):
    world = World(model, np.random.default_rng(2))
    for _ in range(400):
        world.advance(37)
        whales, units = world.state[:2]
        living = np.flatnonzero(whales["alive"])
        assert sorted(np.concatenate(members_by_group(whales, units))) == living.tolist()
        counted = np.bincount(whales["unit"][living], minlength=len(units))
        assert (counted == units["members"]).all()
    assert (
        world.clocks["births"] > 100 and world.clocks["starved"] + world.clocks["other_deaths"] > 30
    )


def test_memory_equals_a_plain_daily_count_through_births_and_deaths(model, scene):
    world = scene(model, *[[ADULT, ("F", 14), ("M", 5)]] * 4)
    state, whales, units, met = world.named(), world.whales, world.units, world.prey.met
    rng, plain = np.random.default_rng(4), np.zeros_like(state.together)
    for day in range(90):
        leaders = np.flatnonzero(units.leader == np.arange(len(units)))
        one, other = rng.choice(leaders, 2, replace=False)
        groups.join(units, one, other)
        groups.leave(units, met, rng.choice(np.flatnonzero(units.members)))
        groups.leave(units, met, rng.choice(np.flatnonzero(units.members)))
        memory.remember(units, state.unsettled, state.bonds, len(units))
        for members in members_by_group(whales, units):
            plain[np.ix_(members, members)] += 1
        whale = rng.choice(np.flatnonzero(whales.alive))
        if day % 9 == 2:
            life.die(state, met, whale)
            plain[whale] = plain[:, whale] = 0
        elif day % 9 == 5:
            life.give_birth(state, world.tables.baseline, model.biology, world.clock, whale, rng)
        elif day % 18 == 8:
            life.disperse(state, met, world.clock, whale)
        in_unit = (whales.unit == np.arange(len(units))[:, None]) & whales.alive
        bonds = in_unit @ plain @ in_unit.T
        np.fill_diagonal(bonds, 0)
        np.testing.assert_array_equal(state.bonds, bonds)
    for u in range(len(units)):
        memory.settle(state, u)
    np.fill_diagonal(plain, 0)
    np.testing.assert_array_equal(state.together, plain)
    assert bonds.max() > 20


def meetings(world, leader):
    """The chance that a group meets each of the first three by association."""
    weights = np.zeros(3, int)
    bonds = world.state.bonds
    met = [
        groups.familiar_group(world.whales, world.units, bonds, weights, leader, u) for u in DRAWS
    ]
    return [np.mean(np.equal(met, group)) for group in range(3)]


def test_meetings_follow_the_worked_example_of_figure_7(calm, scene):
    world = scene(calm, [ADULT] * 2, [ADULT], [ADULT] * 2)
    days = {(1, 2): 150, (1, 3): 30, (1, 4): 20, (2, 4): 10, (2, 5): 30, (3, 4): 20, (4, 5): 100}
    for whales_3_and_5, chance in [(30, 60 / 110), (50, 60 / 130)]:  # as in its sum, and its table
        for (i, j), count in (days | {(3, 5): whales_3_and_5}).items():
            world.state.together[i - 1, j - 1] = world.state.together[j - 1, i - 1] = count
        memory.count_bonds(world.named(), 2)
        assert meetings(world, 2) == pytest.approx([chance, 1 - chance, 0], abs=0.001)
    world.units[2].mother = 0
    assert meetings(world, 2) == [0, 1, 0]


def test_strangers_are_met_with_equal_chances_and_a_lone_group_meets_nobody(calm, scene):
    world = scene(calm, [ADULT] * 5, [ADULT], [ADULT], [ADULT])
    groups.join(world.units, 2, 3)
    met = [groups.any_group(world.units, 4, 1, u) for u in DRAWS]
    assert np.bincount(met).tolist() == [500, 0, 500]
    assert groups.any_group(world.units, 1, 0, 0.5) == NOBODY
    assert meetings(world, 0) == [0, 0, 0]


@pytest.mark.parametrize(
    ("sizes", "join"), [((2, 1), True), ((1, 1), True), ((3, 1), False), ((3, 3), False)]
)
def test_groups_join_only_if_the_larger_gains(calm, scene, sizes, join):
    adults_only = calm.changed(young_encounter_rate=0, meeting_chance=1, stranger_chance=1)
    world = scene(adults_only, *[[ADULT] * size for size in sizes])
    world.wait(5)
    assert (world.group_of(0) == world.group_of(sizes[0])) == join


def test_a_whale_that_has_dispersed_never_rejoins_its_mother(calm, scene):
    world = scene(calm.changed(meeting_chance=1, stranger_chance=1), [ADULT] * 2, [("M", 20)])
    world.units[1].mother = 0
    world.wait(50)
    assert world.group_of(0) != world.group_of(2)
    world.whales[0].dies_on = 0
    world.wait(50)
    assert world.group_of(1) == world.group_of(2)


@pytest.mark.parametrize(("largest", "splits"), [(3, True), (2, False)])
def test_the_largest_unit_leaves_if_it_does_better_alone(calm, scene, largest, splits):
    world = scene(calm.changed(young_encounter_rate=0), [ADULT], [ADULT] * largest)
    groups.join(world.units, 0, 1)
    world.wait(3)
    assert (world.group_of(0) != world.group_of(1)) == splits
