import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rkw.matrix import compare_rates, describe_rates, realised_growth
from rkw.matrix.comparison import cumulative_difference


def test_a_row_of_table_1(srkw, nrkw):
    row = describe_rates(srkw.rates).loc["calf_survival"]
    assert row[["mean", "sd", "cv"]].tolist() == pytest.approx([0.7847, 0.2844, 0.3624], abs=5e-5)
    tests = compare_rates(srkw.rates, nrkw.rates, 99)
    assert tests["correlation"]["calf_survival"] == pytest.approx(0.338, abs=5e-4)
    for rate, distance in tests["distance"].items():
        samples = srkw.rates[rate].dropna(), nrkw.rates[rate].dropna()
        assert distance == pytest.approx(stats.ks_2samp(*samples, method="asymp").statistic)


def test_without_ties_the_permutation_test_is_the_exact_one():
    rng = np.random.default_rng(1)
    first, second = (pd.DataFrame({"x": rng.normal(shift, size=15)}) for shift in (0, 0.5))
    result = compare_rates(first, second, 20_000).loc["x"]
    exact = stats.ks_2samp(first["x"], second["x"], method="exact").pvalue
    assert result["permutation_p"] == pytest.approx(exact, abs=0.01)
    assert result["mean_p"] == pytest.approx(stats.ttest_ind(first, second).pvalue[0], abs=0.02)


def test_constant_or_empty_columns_give_no_false_alarm():
    same = pd.DataFrame({"constant": [1.0] * 9, "empty": np.nan})
    result = compare_rates(same, same, 99)
    assert result.loc["constant", ["permutation_p", "mean_p"]].tolist() == [1, 1]
    assert result["correlation"].isna().all()
    assert result.loc["empty"].isna().all()


def test_a_gap_adds_nothing_to_the_cumulative_difference():
    first = pd.DataFrame({"x": [3, np.nan, 5, 9]})
    assert cumulative_difference(first, pd.DataFrame({"x": [1] * 3}))["x"].tolist() == [2, 2, 6]


def test_realised_growth_from_each_year_to_the_last():
    result = realised_growth(pd.Series([100, 200, 200, 800], range(2000, 2004)))
    np.testing.assert_allclose(result["yearly"], np.log([2, 1, 4]))
    np.testing.assert_allclose(result["long_term"], np.log([2, 2, 4]))
    assert result["high"][2000] == pytest.approx(np.log(2) * (1 + 4.3027 / 3**0.5), rel=1e-4)
