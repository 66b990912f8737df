import numpy as np
import pytest

from rkw.errors import InputError
from rkw.matrix import RATES, growth, projection_matrix, random_parameters, resampled_parameters
from rkw.matrix.rates import beta_draws, mean_parameters, period_parameters, periods


def test_the_report_s_periods():
    assert periods(1987, 2011)[::5] == [(1987, 1990), (2007, 2011)]
    assert periods(2001, 2008) == [(2001, 2004), (2005, 2008)]


def test_a_window_too_short_to_analyse():
    with pytest.raises(InputError, match="2001-2007 is too short"):
        periods(2001, 2007)


def test_a_rate_missing_from_a_period_takes_the_mean(srkw):
    rates = srkw.rates.copy()
    rates.loc[:1990, "calf_survival"] = np.nan
    assert period_parameters(rates, 0.45)[0, 0] == pytest.approx(rates["calf_survival"].mean())


def test_a_rate_missing_throughout_is_named(srkw):
    with pytest.raises(InputError, match="no value for male2_survival in 1987-2011"):
        mean_parameters(srkw.rates.assign(male2_survival=np.nan), 0.45)


def test_random_rates_match_the_moments_of_the_years(srkw):
    drawn = random_parameters(srkw.rates, 0.45, 200_000, 1)[:, :-1]
    np.testing.assert_allclose(drawn.mean(axis=0), srkw.rates[list(RATES)].mean(), rtol=0.01)
    np.testing.assert_allclose(drawn.std(axis=0), srkw.rates[list(RATES)].std(), rtol=0.03)


def test_the_largest_eigenvalue_of_random_matrices_hides_the_decline(srkw):
    drawn = random_parameters(srkw.rates, 0.45, 20_000, 1)
    whole = np.abs(np.linalg.eigvals(projection_matrix(drawn))).max(axis=1)
    assert (whole.mean(), growth(drawn).mean()) == pytest.approx((1.001, 0.992), abs=0.001)


def test_beta_draws_at_the_limits_of_the_variance():
    assert beta_draws(1.0, 0.0, 3, 1).tolist() == [1, 1, 1]
    with pytest.raises(InputError, match=r"calf_survival: its variance \(0.3\) must be below"):
        beta_draws(0.5, 0.3, 3, 1, "calf_survival")


def test_the_bootstrap_has_the_standard_error_of_a_mean_and_keeps_years_whole(nrkw):
    rates = nrkw.rates.assign(female2_fecundity=nrkw.rates["female1_fecundity"])
    means, by_period = resampled_parameters(rates, 0.55, 20_000, 1)
    assert means[:, 7].std() == pytest.approx(rates["female1_fecundity"].std(ddof=0) / 5, rel=0.02)
    np.testing.assert_array_equal(by_period[..., 7], by_period[..., 8])
