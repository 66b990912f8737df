import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import beta, norm

from rkw.salmon import Key, screen, significant
from rkw.salmon.diagnostics import diagnose, residuals
from rkw.salmon.links import fit_links
from rkw.salmon.regression import regress
from rkw.salmon.screening import GROWTH_RATES
from rkw.salmon.sturdiness import chance_links, leave_one_out, nudge_effect
from tests.salmon.cases import salmon_with, wavy, with_rates


@pytest.fixture(scope="module")
def fraser(nrkw, salmon):
    return significant(screen([nrkw], salmon, "report", [Key("FE")]))


def test_a_larger_nudge_weakens_the_published_links(nrkw, salmon, fraser):
    table = nudge_effect([nrkw], salmon, fraser, [0.01])
    assert table["p_value"].tolist() == pytest.approx([0.149, 0.049, 0.011, 0.017], abs=0.001)
    assert table["linked"].tolist() == [False, True, True, True]
    assert set(table["nudged"]) == {2}


@pytest.mark.parametrize("rate", ["female2_survival", "female1_fecundity"])
def test_standard_links_the_real_rates_to_one_random_run_in_forty(srkw, rate):
    """Most years of the first rate are exactly 1, and the headline scenario rests on it."""
    noise = np.random.default_rng(1).lognormal(12, 0.3, (4_000, 24))
    fits = regress(srkw.rates.loc[:2010, rate], noise, model="quasi_binomial")
    assert fits.linked.mean() == pytest.approx(0.025, abs=0.01)


def test_the_nudge_links_fecundity_to_random_runs_too_often(srkw):
    noise = np.random.default_rng(1).lognormal(12, 0.3, (1_000, 24))
    fits = regress(srkw.rates.loc[:2010, "female1_fecundity"], noise, model="beta")
    assert fits.linked.mean() > 0.06


def test_the_nudge_is_idle_where_no_rate_is_0_or_1(nrkw, salmon):
    rows = screen([nrkw], salmon).query("vital_rate == 'juvenile_survival'").head(1)
    assert nudge_effect([nrkw], salmon, rows)["p_value"].nunique() == 1


def test_leaving_out_a_year_is_refitting_without_it(nrkw, salmon, fraser):
    row = leave_one_out([nrkw], salmon, fraser, "report").iloc[0]
    rate = nrkw.rates["female2_fecundity"].drop(row["worst_year"])
    (link,) = fit_links(with_rates(nrkw, female2_fecundity=rate), salmon, fraser.head(1), "report")
    assert row["worst_p_value"] == pytest.approx(link.p_value)
    assert row["least_slope"] <= link.slope <= row["most_slope"]


def test_a_link_that_hangs_on_one_year_is_lost_with_it(srkw):
    fish = wavy(1).mask(lambda series: series.index == 1999, 1e6)
    rate = srkw.rates["female1_fecundity"].mask(srkw.rates.index == 1999, 0.9)
    whales, salmon = with_rates(srkw, female1_fecundity=rate), salmon_with(PS=fish)
    rows = significant(screen([whales], salmon)).query(
        "vital_rate == 'female1_fecundity' & lag == '0'"
    )
    (row,) = leave_one_out([whales], salmon, rows).itertuples()
    assert (row.lost, row.worst_year) == (1, 1999)


def test_real_links_beat_every_shift_and_unrelated_salmon_do_not(srkw):
    fish, rng = wavy(4), np.random.default_rng(0)
    signal = np.log(fish / 100_000).loc[1987:]
    driven = {rate: expit(3 * signal + rng.normal(0, 0.1, 25)) for rate in GROWTH_RATES}
    driven = {rate: values.where(srkw.rates[rate].notna()) for rate, values in driven.items()}
    real = chance_links(with_rates(srkw, **driven), salmon_with(PS=fish))
    assert (real["fits"], real["nominal"], real["shifts"]) == (20, 0.5, 23)
    assert real["found"] >= 6 > real["shifted_mean"] and real["p_value"] < 0.2
    unrelated = chance_links(srkw, salmon_with(**{f"S{i}": wavy(i) for i in range(30)}))
    assert unrelated["shifted_mean"] == pytest.approx(unrelated["nominal"], rel=0.6)
    assert unrelated["p_value"] > 0.05


def test_the_count_of_links_is_that_of_the_screen(nrkw, salmon):
    counts = chance_links(nrkw, salmon, "report", most_shifts=3)
    assert counts["found"] == len(significant(screen([nrkw], salmon, "report")))
    assert counts["shifts"] == 3


def test_quantile_residuals_come_from_the_fitted_beta_distribution(nrkw, salmon, fraser):
    link = fit_links(nrkw, salmon, fraser, "report")[0]
    year = residuals(link).loc[1990]
    shapes = year["fitted"] * link.spread, (1 - year["fitted"]) * link.spread
    assert norm.cdf(year["residual"]) == pytest.approx(beta.cdf(year["rate"], *shapes))


def test_diagnostics_see_the_two_years_without_calves(nrkw, salmon, fraser):
    links = fit_links(nrkw, salmon, fraser, "report")
    table = diagnose(links)
    assert set(residuals(links[0])["residual"].nsmallest(2).index) == {1988, 1993}
    assert table["beta_p"].tolist() == pytest.approx(fraser["p_value"].tolist())
    assert table["normality_p"].iloc[0] < 0.05 < table["linear_p"].iloc[0]
