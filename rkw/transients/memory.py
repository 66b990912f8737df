"""Who has hunted with whom.

Every pair of whales has a count of days spent in one group. The whales of a unit always move
together, so each day is first counted once for a pair of units. It is passed on to their whales
only when a birth, a death or a dispersal is about to change one of the units.
"""

from rkw.transients.state import NOBODY, Array, Whales, rare_rule, rule


@rule
def remember(units: Array, unsettled: Array, bonds: Array, slots: int) -> None:
    """Count one more day for every pair that is in the same group."""
    for u in range(slots):
        if units[u].members == 0:
            continue
        unsettled[u, u] += 1
        v = units[u].next
        while v != NOBODY:
            pairs = units[u].members * units[v].members
            unsettled[u, v] += 1
            unsettled[v, u] += 1
            bonds[u, v] += pairs
            bonds[v, u] += pairs
            v = units[v].next


@rare_rule
def settle(state: Whales, u: int) -> None:
    """Pass a unit's days on to its whales."""
    whales = state.whales
    for i in range(len(whales)):
        if whales[i].alive and whales[i].unit == u:
            for j in range(len(whales)):
                if whales[j].alive and (whales[j].unit != u or j > i):  # each pair once
                    state.together[i, j] += state.unsettled[u, whales[j].unit]
                    state.together[j, i] = state.together[i, j]
    for v in range(len(state.units)):
        state.unsettled[u, v] = state.unsettled[v, u] = 0


@rare_rule
def count_bonds(state: Whales, u: int) -> None:
    """Add up a settled unit's bonds with the others, from the memories of its whales."""
    whales = state.whales
    for v in range(len(state.units)):
        state.bonds[u, v] = 0
    for i in range(len(whales)):
        if whales[i].alive and whales[i].unit == u:
            for j in range(len(whales)):
                if whales[j].alive and whales[j].unit != u:
                    state.bonds[u, whales[j].unit] += state.together[i, j]
    for v in range(len(state.units)):
        state.bonds[v, u] = state.bonds[u, v]
