import numpy as np
import pytest

from rkw.matrix import growth, perturbed
from rkw.matrix.prospective import best_parameters
from rkw.viability import assess
from rkw.viability.experiments import (
    omitted_risks,
    risk_as_rates_change,
    shifted_periods,
    yearly_swing,
)
from rkw.viability.grid import slider_grid


def test_shifted_periods(srkw):
    periods = srkw.period_parameters
    np.testing.assert_allclose(shifted_periods(srkw, srkw.parameters), periods)
    best = shifted_periods(srkw, best_parameters(srkw.rates, srkw.female_share))
    assert (best[:, :7] == 1).all()
    halved = shifted_periods(srkw, perturbed(srkw.parameters, "calf_survival", -0.5))
    np.testing.assert_allclose(halved[:, 0], periods[:, 0] / 2)


def test_rates_rise_in_a_declining_population_and_fall_in_a_growing_one(srkw, nrkw):
    for whales, last, direction in ((srkw, 1 / srkw.parameters[0] - 1, -1), (nrkw, -1, 1)):
        best = best_parameters(whales.rates, whales.female_share)
        table = risk_as_rates_change(whales, ["calf_survival"], best, 3, 500, 1)
        assert table["change"].iloc[[0, -1]].tolist() == pytest.approx([0, last])
        for _, curve in table.groupby("draws"):
            assert (direction * np.diff(curve["quasi_extinction"]) > 0).all()


def test_what_the_base_model_leaves_out(srkw):
    runs = omitted_risks(srkw, 2_000, 1)
    assert runs["uncertainty"].sd[-1] > 1.5 * runs["base"].sd[-1]
    assert runs["catastrophe"].quasi_extinction.value > runs["base"].quasi_extinction.value + 0.1
    assert runs["all"].paths.max() == round(1.1 * 97)


def test_yearly_swing():
    assert yearly_swing(np.array([[5, 6, 7, 8], [5, 6, 8, 11], [5, 9, 5, 9]])) == 1


def test_the_explorer_s_rows_are_ordinary_runs(srkw):
    def at_harvest(harvest):
        return perturbed(srkw.parameters, "calf_survival", (1 - harvest) / 10)

    grid = slider_grid(srkw, {"harvest": [0, 1], "fecundity": [0, 0.5]}, at_harvest, 300, 1)
    assert grid[["harvest", "fecundity"]].values.tolist() == [[0, 0], [0, 0.5], [1, 0], [1, 0.5]]
    usual, run = grid.iloc[2], assess(srkw, replicates=300, seed=1)
    assert usual["quasi_extinction"] == run.quasi_extinction.value
    assert usual["median_100"] == np.median(run.paths[:, 100])
    assert grid["lambda"][0] == pytest.approx(growth(at_harvest(0)))
    assert grid["lambda"].idxmax() == 1
