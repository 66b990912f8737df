import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.signal import lfilter
from scipy.special import expit, softmax

from rkw.errors import InputError
from rkw.individuals import logistic
from rkw.individuals.logistic import Trials, aic, diagnose, sample_posterior


def trials(design, successes, total, prior_sd):
    design = pd.DataFrame(design, dtype=float)
    prior = np.full(design.shape[1], float(prior_sd))
    return Trials(design, np.array(successes, float), np.array(total, float), prior)


def test_one_proportion_has_its_exact_beta_posterior():
    """A flat prior on the logit makes 2 successes in 12 exactly Beta(2, 10), which is skewed."""
    draws = sample_posterior(trials({"a": [1]}, [2], [12], 1e3), 40_000, np.random.default_rng(1))
    assert stats.kstest(expit(draws.draws["a"]), stats.beta(2, 10).cdf).statistic < 0.012
    mode, variance = logistic.posterior_mode(trials({"a": [1]}, [2], [12], 1e3))
    normal = expit(np.random.default_rng(1).normal(mode[0], variance[0, 0] ** 0.5, 40_000))
    assert stats.kstest(normal, stats.beta(2, 10).cdf).statistic > 0.05


@pytest.mark.parametrize("successes", [[1, 3, 4], [0, 0, 5]], ids=["mixed", "separated"])
def test_two_coefficients_match_integration_on_a_grid(successes):
    x, total = np.array([-1.0, 0.5, 2.0]), 5
    a, b = np.meshgrid(*[np.linspace(-20, 20, 801)] * 2)
    chance = expit(a[..., None] + b[..., None] * x)
    weight = softmax(stats.binom.logpmf(successes, total, chance).sum(-1) - (a**2 + b**2) / 50)
    data = trials({"a": [1, 1, 1], "b": x}, successes, [total] * 3, 5)
    posterior = sample_posterior(data, 40_000, np.random.default_rng(2))
    for name, grid in (("a", a), ("b", b)):
        mean = (weight * grid).sum()
        sd = np.sqrt((weight * (grid - mean) ** 2).sum())
        error = sd / np.sqrt(posterior.effective_draws[name])
        assert posterior.draws[name].mean() == pytest.approx(mean, abs=4 * error)
        assert posterior.draws[name].std() == pytest.approx(sd, rel=0.03)


def test_aic_is_that_of_statsmodels_on_the_single_outcomes():
    x, successes = np.array([0.0, 1, 2, 3]), [2, 3, 6, 7]
    outcomes = np.concatenate([[1] * k + [0] * (9 - k) for k in successes])
    expected = sm.Logit(outcomes, sm.add_constant(np.repeat(x, 9))).fit(disp=0).aic
    assert aic(trials({"a": x**0, "b": x}, successes, [9] * 4, 1)) == pytest.approx(expected)


def test_diagnostics_see_correlation_and_chains_that_disagree():
    noise = np.random.default_rng(3).standard_normal((4, 20_000, 1))
    r_hat, effective = diagnose(lfilter([1], [1, -0.8], noise, axis=1))
    assert r_hat[0] < 1.01
    assert effective[0] == pytest.approx(80_000 * 0.2 / 1.8, rel=0.15)
    assert diagnose(noise + np.arange(4)[:, None, None])[0][0] > 1.3


def test_chains_that_never_converge_are_refused(monkeypatch):
    monkeypatch.setattr(logistic, "MAX_R_HAT", 0.5)
    with pytest.raises(InputError, match="'a' did not converge"):
        sample_posterior(trials({"a": [1]}, [2], [12], 10), 100, np.random.default_rng(1))
