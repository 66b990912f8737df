from dataclasses import replace

import numpy as np
import pytest

from rkw.errors import InputError
from rkw.transients import Event, simulate
from rkw.transients.world import World

SEAL = "Harbour seal"


def seals_alone(model, *events, years=60, **changes):
    alone = replace(model, events=events).changed(founders=0, **changes)
    return simulate(alone, years).prey[SEAL].to_numpy()


def test_no_prey_count_goes_negative(setup):
    model = setup.model("three-prey").changed(start=300, capacity=300, encounter_rate=0.9)
    model = replace(model, events=(Event(SEAL, "harvest", 0, 5, 20_000),))
    world = World(model, np.random.default_rng(0))
    for _ in range(400):
        world.advance(1)
        assert (world.prey.quarry["number"] >= 0).all()
    assert world.prey.quarry["number"][:4].sum() < 2  # the seals and sea lions were wiped out


def test_a_regime_shift_moves_the_equilibrium_while_it_lasts(model):
    seals = seals_alone(model, Event(SEAL, "capacity", 10, 49, 0.4), years=100) / 1.4e6
    assert seals[[10, 50, 99]] == pytest.approx([1, 0.4, 1], rel=0.002)
    assert seals[11] < 0.9 and seals[51] > 0.42


def test_a_harvest_takes_its_number_each_year(model):
    still = {f"{rate}_decline": 0 for rate in ("young_survival", "adult_survival")}
    still |= {"birth_max": 0, "young_survival_max": 1, "adult_survival_max": 1}
    seals = seals_alone(model, Event(SEAL, "harvest", 2, 4, 1000), years=7, **still)
    assert np.diff(seals) == pytest.approx([0, 0, -1000, -1000, -1000, 0], abs=1e-3)


def test_an_event_can_change_a_vital_rate(model):
    seals = seals_alone(model, Event(SEAL, "birth", 0, 99, 0), start=1000, years=5)
    assert seals[4] / seals[3] == pytest.approx(model.prey[0].adult_survival_max)


def test_prey_that_never_level_off_are_refused(model):
    flat = {f"{rate}_decline": 0 for rate in ("birth", "young_survival", "adult_survival")}
    with pytest.raises(InputError, match="Harbour seal grew past the limit"):
        seals_alone(model, **flat)


@pytest.mark.parametrize(
    ("event", "message"),
    [
        ((SEAL, "plague", 0, 1, 1), "an event is one of"),
        ((SEAL, "harvest", 5, 1, 1), "from year 5 to 1"),
        ((SEAL, "capacity", 0, 1, 0), "needs a value from"),
        (("Walrus", "harvest", 0, 1, 1), "Walrus, which is not among the prey"),
    ],
)
def test_a_bad_event_is_refused(model, event, message):
    with pytest.raises(InputError, match=message):
        replace(model, events=(Event(*event),))
