"""Conception, abortion, birth, dispersal and death."""

import math

from numpy.random import Generator

from rkw.transients.groups import leave
from rkw.transients.memory import count_bonds, settle
from rkw.transients.parameters import YEAR
from rkw.transients.state import NOBODY, Array, Record, Whales, rare_rule

#: The rows of the table of baseline chances.
FEMALE_SURVIVAL, MALE_SURVIVAL, CONCEPTION = range(3)


@rare_rule
def lifespan(survival: Array, lived: int, draw: float) -> int:
    """The age in days at which a whale will die if it never starves, given a uniform `draw`.

    One draw stands for a trial every day at the 365th root of the yearly survival.
    """
    luck, age = 1 - draw, lived
    while age < YEAR * len(survival):
        days = YEAR - age % YEAR
        yearly = survival[age // YEAR]
        lasting = yearly ** (days / YEAR)
        if luck > lasting:
            return age + (int(YEAR * math.log(luck) / math.log(yearly)) if yearly > 0 else 0)
        luck /= lasting
        age += days
    return age - 1


@rare_rule
def bring_to_life(
    whale: Record, female: bool, born: int, biology: Record, clock: Record, mother: int
) -> None:
    """Fill a slot with a newborn whale, in no unit as yet."""
    whale.alive = whale.nursing = True
    whale.pregnant = whale.has_calved = False
    whale.female, whale.born, whale.mother = female, born, mother
    whale.unit = whale.mates_on = NOBODY
    whale.identity = clock.whales_ever
    clock.whales_ever += 1
    whale.mass = whale.target_mass = biology.birth_mass
    whale.adult_mass = biology.female_mass if female else biology.male_mass
    whale.growth_step = 1 - math.exp(-(biology.female_growth if female else biology.male_growth))
    whale.carried = whale.prey_eaten = 0.0
    whale.condition = 1.0


@rare_rule
def quit_unit(state: Whales, met: Array, i: int) -> None:
    """Take a whale out of its unit, and free the unit's slot if it was the last."""
    u = state.whales[i].unit
    settle(state, u)
    state.whales[i].unit = NOBODY
    state.units[u].members -= 1
    if state.units[u].members == 0:
        leave(state.units, met, u)
        state.units[u].leader = state.units[u].mother = NOBODY


@rare_rule
def disperse(state: Whales, met: Array, clock: Record, i: int) -> None:
    """A whale leaves the unit of its birth, and starts a unit and a group of its own."""
    whale, units = state.whales[i], state.units
    old, new = whale.unit, 0
    if units[old].members == 1:
        return
    while units[new].members > 0:
        new += 1
    clock.unit_slots = max(clock.unit_slots, new + 1)
    quit_unit(state, met, i)
    whale.unit = units[new].leader = new
    units[new].members, units[new].next, units[new].mother = 1, NOBODY, whale.mother
    for kind in range(met.shape[1]):
        met[new, kind] = met[units[old].leader, kind]
    count_bonds(state, old)
    count_bonds(state, new)


@rare_rule
def die(state: Whales, met: Array, i: int) -> None:
    whales, u = state.whales, state.whales[i].unit
    quit_unit(state, met, i)
    whales[i].alive = False
    count_bonds(state, u)
    for j in range(len(whales)):
        state.together[i, j] = state.together[j, i] = 0
        if whales[j].mother == i:
            whales[j].mother = NOBODY
    for v in range(len(state.units)):
        if state.units[v].mother == i:
            state.units[v].mother = NOBODY


@rare_rule
def has_older_brother(whales: Array, i: int) -> bool:
    """Whether an older male is in a whale's unit, which holds only siblings and their mother."""
    for j in range(len(whales)):
        other = whales[j]
        shares_unit = other.alive and other.unit == whales[i].unit
        if shares_unit and not other.female and other.born < whales[i].born:
            return True
    return False


@rare_rule
def end_pregnancy(whale: Record) -> None:
    whale.mass -= whale.carried
    whale.condition = whale.mass / whale.target_mass
    whale.pregnant, whale.carried = False, 0.0


@rare_rule
def give_birth(
    state: Whales, baseline: Array, biology: Record, clock: Record, i: int, rng: Generator
) -> None:
    mother, slot = state.whales[i], 0
    while state.whales[slot].alive:
        slot += 1
    settle(state, mother.unit)
    calf, female = state.whales[slot], rng.random() < biology.female_share
    bring_to_life(calf, female, clock.today, biology, clock, i)
    survival = baseline[FEMALE_SURVIVAL if female else MALE_SURVIVAL]
    calf.dies_on = clock.today + lifespan(survival, 0, rng.random())
    calf.unit = mother.unit
    state.units[mother.unit].members += 1
    mother.has_calved = True
    end_pregnancy(mother)


@rare_rule
def life_events(
    state: Whales, met: Array, baseline: Array, biology: Record, clock: Record, rng: Generator
) -> None:
    """Whatever befalls each whale at the end of a day."""
    whales, today = state.whales, clock.today
    new_year = today % YEAR == 0
    for i in range(len(whales)):
        whale = whales[i]
        if not whale.alive:
            continue
        starved = whale.condition < biology.starvation_threshold
        if starved or today >= whale.dies_on:
            clock.starved += starved
            clock.other_deaths += not starved
            die(state, met, i)
            continue
        if new_year and whale.female:
            day = biology.conception_day + biology.conception_day_sd * rng.standard_normal()
            whale.mates_on = today + min(max(int(day - 0.5), 0), YEAR - 1)

        due = whale.pregnant and today - whale.conceived >= biology.gestation_days
        of_age = today - whale.born == YEAR * biology.male_dispersal_age and not whale.female
        if (due and not whale.has_calved) or (of_age and has_older_brother(whales, i)):
            disperse(state, met, clock, i)
        if due:
            clock.births += 1
            give_birth(state, baseline, biology, clock, i, rng)
        elif whale.pregnant:
            if whale.condition < biology.abortion_threshold:
                clock.abortions += 1
                end_pregnancy(whale)
        elif today == whale.mates_on:
            whale.pregnant = rng.random() < baseline[CONCEPTION, (today - whale.born) // YEAR]
            whale.conceived = today
            clock.conceptions += whale.pregnant
