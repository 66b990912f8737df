import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from rkw.errors import InputError
from rkw.salmon.chum import add_chum, chum_models
from rkw.salmon.pairs import LABELS
from tests.salmon.cases import YEARS, salmon_with, with_rates

ROW = pd.DataFrame(
    [("SRKW", "female1_fecundity", "PS", "terminal_run", "0", "SBC", "0")],
    columns=[*LABELS, "chum", "chum_lag"],
)


def world(srkw, correlation, chum_effect):
    """Whales whose fecundity follows two runs with exactly this correlation."""
    rng = np.random.default_rng(5)
    years = YEARS[(YEARS >= 1987) & (YEARS <= 2010)]
    basis = np.linalg.qr(np.column_stack([np.ones(24), rng.normal(size=(24, 3))]))[0] * 24**0.5
    chinook, other, noise = (pd.Series(column, years) for column in basis.T[1:])
    chum = correlation * chinook + (1 - correlation**2) ** 0.5 * other
    rate = expit(-2 + 0.5 * chinook + chum_effect * chum + 0.1 * noise)
    return [with_rates(srkw, female1_fecundity=rate)], salmon_with(
        PS=10 + chinook, SBC_chum=10 + chum
    )


@pytest.mark.parametrize(
    ("correlation", "effect", "verdict"),
    [
        (-0.3, 0.5, "kept"),
        (0.5, 0.5, "Chinook slope not greater"),
        (0.3, 0, "AIC not lower"),
        (0.95, 0.5, "VIF above 5"),
        (1, 0.5, "the two salmon series are collinear"),
    ],
)
def test_each_rule_gives_its_verdict(srkw, correlation, effect, verdict):
    assert add_chum(*world(srkw, correlation, effect), ROW)["verdict"].item() == verdict


def test_the_joint_fit_recovers_both_slopes_and_the_inflation_factor(srkw):
    row = add_chum(*world(srkw, -0.3, 0.4), ROW).iloc[0]
    assert [row["slope_both"], row["chum_slope"]] == pytest.approx([0.5, 0.4], abs=0.03)
    assert row["vif"] == pytest.approx(1 / (1 - 0.3**2))
    assert row["response_both"] == pytest.approx((expit(-1.5) / expit(-2) - 1) / 0.1, rel=0.08)


def test_both_fits_use_the_years_that_have_chum(srkw):
    whales, salmon = world(srkw, -0.3, 0.5)
    short = salmon_with(PS=salmon.series("PS"), SBC_chum=salmon.series("SBC", species="chum")[:12])
    both_short = salmon_with(
        PS=short.series("PS")[:12], SBC_chum=short.series("SBC", species="chum")
    )
    assert add_chum(whales, short, ROW).equals(add_chum(whales, both_short, ROW))


def test_the_strongest_links_of_the_two_species_are_paired(srkw):
    table = chum_models(*world(srkw, -0.3, 0.5)).query("vital_rate == 'female1_fecundity'")
    assert table[ROW.columns].to_numpy().tolist() == ROW.to_numpy().tolist()


def test_without_chum_the_missing_series_is_named(srkw, salmon):
    with pytest.raises(InputError, match="no Chum terminal run"):
        chum_models([srkw], salmon)
