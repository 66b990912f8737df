import numpy as np
import pandas as pd
import pytest

from rkw.errors import InputError
from rkw.matrix import growth
from rkw.matrix.trend import contributions_by_window, growth_by_window, sex_ratio, turnover


def test_each_window_has_its_own_growth_inside_its_interval(srkw):
    steady = srkw.rates.loc[:2000] * 0 + srkw.rates.mean()
    trend = growth_by_window([(steady, 0.45), (srkw.rates, 0.45)], draws=200)
    assert trend["start"].to_dict() == {2000: 1987, 2011: 1987}
    assert trend.loc[2000, ["growth", "low", "high"]].tolist() == pytest.approx(
        [0.99067] * 3, abs=1e-5
    )
    assert trend.loc[2011, "low"] < trend.loc[2011, "growth"] < trend.loc[2011, "high"]


def test_a_window_without_a_rate_is_refused(srkw):
    with pytest.raises(InputError, match="no value for calf_survival"):
        growth_by_window([(srkw.rates.loc[2011:], 0.45)])


def test_a_change_in_one_rate_is_put_down_to_that_rate(srkw):
    later = np.append(srkw.parameters[:-1], 0.3)
    moved = contributions_by_window({2011: srkw.parameters, 2020: later}, base=2011)
    assert not moved.loc[2011].any()
    change = float(growth(later) - growth(srkw.parameters))
    assert moved.loc[2020].loc[lambda x: x != 0].to_dict() == {
        "female_share": pytest.approx(change)
    }


def test_the_sex_ratio_has_an_exact_interval_or_none():
    assert sex_ratio(0, 5) == pytest.approx(
        {"share": 0, "low": 0, "high": 1 - 0.025**0.2, "p": 1 / 16}
    )
    assert np.isnan(list(sex_ratio(0, 0).values())).all()


def test_turnover_leaves_out_empty_eras_and_unknown_deaths():
    counts = pd.DataFrame(
        {"whales": [10, 30], "births": [1, 3], "deaths": [2, np.nan]}, index=[2012, 2013]
    )
    eras = turnover(counts, [(1987, 2011), (2012, 2030)])
    assert eras.index.tolist() == [(2012, 2013)]
    assert eras.iloc[0][["births", "birth_rate", "death_rate"]].tolist() == [4, 0.1, 0.2]
