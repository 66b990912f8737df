import numpy as np
import pytest

from rkw.errors import InputError
from rkw.inputs.life_table import read_life_history
from rkw.inputs.transients import read_targets
from rkw.transients import calibrate, hunting, prey_calibration
from rkw.transients.setup import values_of


@pytest.fixture(scope="module")
def targets(folder, setup):
    return read_targets(folder, setup)


def test_all_eleven_species_meet_their_targets(setup, targets):
    coast = setup.model("west-coast")
    assert len(coast.prey) == 11
    for species in coast.prey:
        aims = values_of(targets, "", species.name)
        sparse = prey_calibration.recovery(coast, species, 0.01)
        assert sparse[3] / sparse[2] == pytest.approx(1 + aims["max_growth"], abs=1e-3)
        assert sparse[-1] == pytest.approx(species.capacity, rel=1e-3)
        peak = prey_calibration.peak_production(sparse)
        assert peak == pytest.approx(aims["peak_production"], abs=0.003)
        assert (
            species.young_survival_decline > species.birth_decline > species.adult_survival_decline
        )
        sizes = prey_calibration.GROUP_SIZES
        for age in ("young", "adult"):
            best = sizes[np.argmax(hunting.vulnerability(species, age, sizes) / sizes)]
            assert best == pytest.approx(aims[f"{age}_optimum"])


def test_the_files_hold_what_the_calibration_gives(folder, setup, targets):
    """All but the encounter rates that take minutes of simulation, starting from nonsense."""
    table = setup.parameters.copy()
    simulated = table["parameter"].str.endswith("encounter_rate")
    simulated &= table["community"] != "three-prey"
    table.loc[(table["status"] == "calibrated") & ~simulated, "value"] *= 1.1
    spoilt = type(setup)(table, setup.demography, setup.events)
    quick = targets[targets["parameter"] != "whales"]
    again = calibrate(spoilt, quick, read_life_history(folder).schedule())
    np.testing.assert_allclose(again.parameters["value"], setup.parameters["value"], rtol=3e-4)
    np.testing.assert_allclose(again.demography.conception, setup.demography.conception, rtol=1e-4)


def test_a_value_that_is_not_marked_as_calibrated_is_kept(setup):
    seal = setup.recalibrated("", "Harbour seal", newborn_mass=5, adult_mass=99)
    assert setup.changes_to(seal)[["parameter", "new"]].to_numpy().tolist() == [["adult_mass", 99]]


def test_a_missing_target_is_named(setup, targets):
    with pytest.raises(InputError, match="needs a target of max_growth for Sea otter"):
        calibrate(setup, targets[targets["parameter"] != "max_growth"], None)


def test_a_peak_that_cannot_be_reached_is_refused(model):
    with pytest.raises(InputError, match=r"peak production of Harbour seal at 0\.99"):
        prey_calibration.density_dependence(model, model.prey[0], 0.99, 0.5, 0)
