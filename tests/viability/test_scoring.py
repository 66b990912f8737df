import numpy as np
import pandas as pd
import pytest

from rkw.errors import InputError
from rkw.viability import assess
from rkw.viability.scoring import crps, score


def test_the_score_equals_its_definition_pair_by_pair():
    futures, observed = np.random.default_rng(1).poisson(20, (60, 3)), np.array([15, 20, 40])
    pairs = np.abs(futures[:, None] - futures[None]).mean(axis=(0, 1))
    expected = np.abs(futures - observed).mean(axis=0) - pairs / 2
    np.testing.assert_allclose(crps(futures, observed), expected)


def test_counts_are_matched_to_their_years_and_gaps_are_passed_over():
    paths = np.array([[10, 11, 12, 13], [10, 9, 8, 7]], dtype=float)
    result = score(paths, 2011, pd.Series({2010: 50, 2011: 10, 2012: 11, 2014: 20, 2015: 0}))
    assert result.years.index.tolist() == [2012, 2014]
    assert result.years["percentile"].tolist() == [0.75, 1]
    assert result.years["crps"].tolist() == [0.5, 8.5]
    assert np.isnan(result.as_smooth)


def test_a_path_from_the_model_itself_is_inside_its_range_95_times_in_100(srkw):
    paths = assess(srkw, years=10, replicates=1_200).paths
    scores = [score(paths[200:], 0, pd.Series(path)) for path in paths[:200]]
    assert np.mean([x.inside for x in scores]) / 10 == pytest.approx(0.96, abs=0.03)
    assert np.mean([x.as_smooth for x in scores]) == pytest.approx(0.5, abs=0.07)


def test_the_census_since_2011_is_too_smooth_for_poisson_draws(folder, srkw):
    counts = folder.yearly_rates("SRKW")["registry"]["abundance"].loc[:2025]
    binomial, poisson = (
        score(assess(srkw, draws=draws, years=14, replicates=2_000).paths, 2011, counts)
        for draws in ("binomial", "poisson")
    )
    assert poisson.as_smooth < 0.01 < 0.1 < binomial.as_smooth < 0.9
    assert binomial.crps < poisson.crps


def test_with_no_later_count_there_is_nothing_to_score():
    with pytest.raises(InputError, match="no count after 2011"):
        score(np.ones((5, 4)), 2011, pd.Series({2011: 1.0}))
