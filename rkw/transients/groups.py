"""Hunting groups: maternal units meet, join and split, each time for more food for each hunter."""

from numpy.random import Generator

from rkw.transients.hunting import expected_gain
from rkw.transients.state import NOBODY, Array, Prey, Record, rare_rule, rule


@rule
def add_up(units: Array, leader: int) -> None:
    """Point a group's units to their leader, and put the group's totals there."""
    size, hunters, wanted = 0, 0.0, 0.0
    u = leader
    while u != NOBODY:
        units[u].leader = leader
        size += units[u].members
        hunters += units[u].hunters
        wanted += units[u].wanted
        u = units[u].next
    group = units[leader]
    group.group_size, group.group_hunters, group.group_wanted = size, hunters, wanted


@rule
def join(units: Array, leader: int, other: int) -> None:
    last = leader
    while units[last].next != NOBODY:
        last = units[last].next
    units[last].next = other
    add_up(units, leader)


@rare_rule
def leave(units: Array, met: Array, u: int) -> None:
    """Make a unit a group of its own. Both parts remember yesterday's prey."""
    leader = units[u].leader
    rest = units[u].next if u == leader else leader
    if rest == NOBODY:
        return
    if u != leader:
        before = leader
        while units[before].next != u:
            before = units[before].next
        units[before].next = units[u].next
    units[u].next = NOBODY
    for kind in range(met.shape[1]):
        met[u, kind] = met[rest, kind] = met[leader, kind]
    add_up(units, u)
    add_up(units, rest)


@rule
def holds_mother(whales: Array, units: Array, holder: int, leader: int) -> bool:
    """Whether one group holds a mother from whom a unit of the other has dispersed."""
    u = leader
    while u != NOBODY:
        mother = units[u].mother
        if mother != NOBODY and units[whales[mother].unit].leader == holder:
            return True
        u = units[u].next
    return False


@rule
def strike_out(units: Array, weights: Array, leader: int) -> None:
    while leader != NOBODY:
        weights[leader] = 0
        leader = units[leader].next


@rule
def familiar_group(
    whales: Array, units: Array, bonds: Array, weights: Array, leader: int, draw: float
) -> int:
    """The group that a uniform `draw` picks, in proportion to days spent together in the past.

    The groups of mothers from whom its units have dispersed are left out. `weights` is scratch
    space, with one place for each unit slot in use.
    """
    for v in range(len(weights)):
        weights[v] = bonds[leader, v]
    u = units[leader].next
    while u != NOBODY:
        for v in range(len(weights)):
            weights[v] += bonds[u, v]
        u = units[u].next
    u = leader
    while u != NOBODY:
        weights[u] = 0
        if units[u].mother != NOBODY:
            strike_out(units, weights, units[whales[units[u].mother].unit].leader)
        u = units[u].next

    total = 0
    for v in range(len(weights)):
        total += weights[v]
    left = int(draw * total)
    for v in range(len(weights)):
        left -= weights[v]
        if left < 0:
            return units[v].leader
    return NOBODY


@rule
def any_group(units: Array, slots: int, leader: int, draw: float) -> int:
    """The other group that a uniform `draw` picks, each being as likely as the next."""
    others = -1
    for v in range(slots):
        others += units[v].leader == v
    left = int(draw * others)
    for v in range(slots):
        left -= (units[v].leader == v) & (v != leader)
        if left < 0:
            return v
    return NOBODY


@rule
def consider_joining(whales: Array, units: Array, prey: Prey, one: int, other: int) -> None:
    """Join two groups if the larger would have done better that way with the prey it met."""
    if units[other].group_size > units[one].group_size:
        one, other = other, one
    hunters, newcomers = units[one].group_hunters, units[other].group_hunters
    if expected_gain(prey, one, hunters + newcomers) <= expected_gain(prey, one, hunters):
        return
    if holds_mother(whales, units, one, other) or holds_mother(whales, units, other, one):
        return
    join(units, one, other)


@rule
def consider_splitting(units: Array, prey: Prey, leader: int) -> None:
    """The largest unit of a group leaves if it would have done better alone."""
    largest, u = leader, units[leader].next
    while u != NOBODY:
        if units[u].members > units[largest].members:
            largest = u
        u = units[u].next
    staying = expected_gain(prey, leader, units[leader].group_hunters)
    if expected_gain(prey, leader, units[largest].hunters) > staying:
        leave(units, prey.met, largest)


@rule
def regroup(
    whales: Array,
    units: Array,
    bonds: Array,
    weights: Array,
    prey: Prey,
    biology: Record,
    rng: Generator,
) -> None:
    """One day's meetings, and then its partings."""
    slots = len(weights)
    for u in range(slots):
        if units[u].leader == u:
            add_up(units, u)
    for u in range(slots):
        if units[u].leader == u and rng.random() < biology.meeting_chance:
            if rng.random() < biology.stranger_chance:
                other = any_group(units, slots, u, rng.random())
            else:
                other = familiar_group(whales, units, bonds, weights, u, rng.random())
            if other != NOBODY:
                consider_joining(whales, units, prey, u, other)
    for u in range(slots):
        if units[u].leader == u and units[u].next != NOBODY:
            consider_splitting(units, prey, u)
