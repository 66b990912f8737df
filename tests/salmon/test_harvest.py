from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rkw.errors import InputError
from rkw.salmon import Key
from rkw.salmon.harvest import stock_harvest, terminal_run_equivalents, with_ocean_proxy
from tests.salmon.cases import YEARS, salmon_with, steady


def scalar(salmon, stock, multiplier, measure="terminal_run"):
    return stock_harvest(salmon, Key(stock, measure), YEARS).scalar(measure, multiplier)


@pytest.mark.parametrize(
    ("multiplier", "run", "ocean"), [(0, 1 / 0.6, 1.4), (1, 1, 1), (2, 1 / 3, 0.6), (3, 0, 0.4)]
)
def test_scalars_with_the_harvest_rate_capped_at_one(multiplier, run, ocean):
    salmon = salmon_with(KLM_h=steady(0.4))
    assert scalar(salmon, "NBC", multiplier).tolist() == pytest.approx([run] * len(YEARS))
    assert scalar(salmon, "NBC", multiplier, "ocean_abundance")[2000] == pytest.approx(ocean)


def test_closing_the_fall_fishery_turns_the_terminal_run_into_the_ocean_index(salmon):
    closed = (salmon.series("FALL") * scalar(salmon, "FALL", 0)).dropna()
    assert closed.tolist() == pytest.approx(salmon.series("FALL", "ocean_abundance").tolist())


def test_the_mean_scalar_stands_in_for_missing_years():
    salmon = salmon_with(KLM_h=pd.Series({1990: 0.5, 1991: 0.75, 1992: 1.0}))
    assert scalar(salmon, "NBC", 0).loc[1989:1992].tolist() == pytest.approx([3, 2, 4, 3])
    assert "in 31 of 33 years" in stock_harvest(salmon, Key("NBC"), YEARS).notes[0]


def test_indicators_are_pooled_and_each_is_capped_on_its_own():
    salmon = salmon_with(WSH_h=steady(0.2), SUM_h=steady(0.6))
    assert scalar(salmon, "COLs", 0)[2000] == pytest.approx(2 / (0.8 + 0.4))
    assert scalar(salmon, "COLs", 2)[2000] == pytest.approx((0.6 + 0) / (0.8 + 0.4))


def test_known_terminal_runs_weight_the_indicators():
    salmon = salmon_with(WSH_h=steady(0.2), SUM_h=steady(0.6))
    salmon = replace(salmon, indicator_runs={"WSH": steady(80), "SUM": steady(400)})
    assert scalar(salmon, "COLs", 0)[2000] == pytest.approx((100 + 1000) / (80 + 400))


def test_absent_and_stand_in_indicators_are_named():
    notes = stock_harvest(salmon_with(HAR_h=steady(0.3)), Key("FL"), YEARS).notes
    assert notes == (
        "The harvest rate of HAR stands in for that of CHE.",
        "The harvest of FL rests on HAR: the data have no rates for CHI.",
    )


def test_a_stock_without_harvest_rates_names_its_indicators(salmon):
    with pytest.raises(InputError, match=r"no FE harvest rate.*DOM, NIC, SHU"):
        scalar(salmon, "FE", 0)


@pytest.mark.parametrize(
    ("value", "cause"), [(-0.1, "negative"), (np.nan, "from 0"), (np.inf, "from 0")]
)
def test_an_impossible_multiplier_is_refused(salmon, value, cause):
    with pytest.raises(InputError, match=cause):
        scalar(salmon, "FALL", value)


def test_equivalents_count_only_maturing_fish_and_skip_an_incomplete_year():
    ages = pd.DataFrame(
        {
            "stock": "KLM",
            "year": [2000, 2000, 2001, 2001],
            "ocean_catch": [200, 40, 10, np.nan],
            "maturation_rate": [0.1, 1, 0.1, 1],
            "terminal_run": [40, 100, 50, 50],
        }
    )
    assert terminal_run_equivalents(ages).to_numpy().tolist() == [["KLM", 2000, 60, 140, 0.3]]


def test_the_ocean_proxy_is_labelled_and_covers_only_years_with_a_harvest_rate():
    rates = {f"{code}_h": steady(0.5).loc[1990:] for code in ("RBT", "CHI", "SRH")}
    plain = salmon_with(WCVI=steady(10), FL=steady(20), OC=steady(30), **rates)
    assert not plain.has(Key("WCVI", "ocean_abundance"))
    salmon = with_ocean_proxy(plain)
    assert salmon.series("ALL2b", "ocean_abundance").to_dict() == steady(120).loc[1990:].to_dict()
    assert salmon.origin("ALL2b", "ocean_abundance") == "proxy"
    assert salmon.origin("FALL", "ocean_abundance") == "printed"
