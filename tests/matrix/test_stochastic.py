import numpy as np
import pytest

from rkw.errors import InputError
from rkw.matrix import bootstrap_growth, growth, perturbed, simulated_growth, tuljapurkar_growth
from rkw.matrix.lifecycle import FECUNDITY
from rkw.matrix.stochastic import interval


def test_simulation_and_approximation_agree(srkw, nrkw):
    for whales, expected in ((srkw, 0.9908), (nrkw, 1.0161)):
        rate, error = simulated_growth(whales.period_parameters, 1)
        assert rate == pytest.approx(expected, abs=1e-4)
        assert tuljapurkar_growth(whales.period_parameters) == pytest.approx(rate, abs=4 * error)


def test_identical_years_give_the_eigenvalue(srkw):
    same = [srkw.parameters] * 3
    assert tuljapurkar_growth(same) == pytest.approx(growth(srkw.parameters))
    assert simulated_growth(same, runs=2)[0] == pytest.approx(growth(srkw.parameters))


def test_no_births_is_an_error(srkw):
    with pytest.raises(InputError, match="nothing reproduces"):
        simulated_growth(perturbed(srkw.period_parameters, FECUNDITY, -1))


def test_the_bootstrap_interval_covers_the_truth_about_as_often_as_it_should(nrkw):
    rng, years = np.random.default_rng(1), nrkw.rates.dropna()
    truth, covered = growth([*years.mean().iloc[:9], 0.55]), 0
    for _ in range(200):
        sample = years.sample(len(years), replace=True, random_state=rng).set_axis(years.index)
        low, high = interval(bootstrap_growth(sample, 0.55, 300, rng))
        covered += low < truth < high
    assert 0.88 < covered / 200 < 0.99
