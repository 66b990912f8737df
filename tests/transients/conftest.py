from dataclasses import replace

import numpy as np
import pytest

from rkw.inputs.transients import read_transients
from rkw.transients import Demography
from rkw.transients.energy import target_mass
from rkw.transients.life import bring_to_life
from rkw.transients.state import NOBODY
from rkw.transients.world import World


@pytest.fixture(scope="session")
def setup(folder):
    return read_transients(folder)


@pytest.fixture(scope="session")
def model(setup):
    return setup.model()


@pytest.fixture(scope="session")
def calm(model):
    """Plenty of food, no meetings, and no conception or death by chance."""
    never = Demography(np.ones(100), np.ones(100), np.zeros(100))
    return replace(model, demography=never).changed(encounter_rate=5e-5, meeting_chance=0)


class Scene(World):
    """A world with the families that a test describes.

    Each family is a list of (sex, age in years). The first whale is the mother of the rest.
    """

    def __init__(self, model, *families, seed=0):
        super().__init__(model.changed(founders=0), np.random.default_rng(seed))
        self._make_room(sum(map(len, families)) + 4)
        self.whales, self.units = self.named()[:2]
        self.clock = self.clocks.view(np.recarray)[0]
        self.clock.unit_slots, slot = len(families), 0
        for u, family in enumerate(families):
            self.units[u].members, self.units[u].leader, mother = len(family), u, slot
            for sex, age in family:
                whale, days = self.whales[slot], round(365 * age)
                parent = mother if slot > mother else NOBODY
                born = self.clock.today - days
                bring_to_life(whale, sex == "F", born, model.biology, self.clock, parent)
                whale.mass = whale.target_mass = target_mass(model.biology, sex == "F", days)
                whale.unit, whale.dies_on, whale.has_calved = u, 10**9, slot == mother
                slot += 1

    def thin(self, whale, condition):
        self.whales[whale].mass = condition * self.whales[whale].target_mass
        self.whales[whale].condition = condition

    def conceive(self, whale):
        self.whales[whale].pregnant, self.whales[whale].conceived = True, self.clock.today

    def group_of(self, whale):
        return self.units[self.whales[whale].unit].leader

    def wait(self, days):
        for _ in range(days // 365):
            self.advance(365)
        self.advance(days % 365)


@pytest.fixture(scope="session")
def scene():
    return Scene
