from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rkw import inputs, matrix, viability
from rkw.findings import since_2011 as findings


@pytest.fixture(scope="module")
def now(folder):
    return folder.population("SRKW", 2001, 2025, "registry")


@pytest.fixture(scope="module")
def counts(folder):
    return inputs.yearly_counts(folder.stage_tallies("SRKW")).loc[:2025]


@pytest.fixture(scope="module")
def eras(counts):
    return matrix.turnover(counts, [(1987, 2011), (2012, 2025)])


def test_the_credit_goes_with_the_southern_census_alone(now, srkw):
    assert "Center for Whale Research" in findings.source(now)
    assert findings.source(replace(now, name="Bay", notes=("A note.",))).endswith("`). A note.")
    assert findings.source(srkw).endswith("no births, deaths or sexes.")


def test_numbers_with_and_without_2011_tallies_or_counts(now, counts):
    assert "against 89 at the end of 2011. In between came 27 births and 40" in findings.numbers(
        now, counts
    )
    assert findings.numbers(now, counts.loc[2013:]).endswith("76 at the end of 2025.")
    for unknown in (None, counts.assign(living=np.nan)):
        assert findings.numbers(now, unknown).endswith("numbered 77 in 2025.")
    assert "no count" in findings.numbers(replace(now, rates=now.rates * np.nan), None)


def test_turnover(eras):
    assert "2.4 births and 3.6 deaths a year in 2012–2025" in findings.turnover(eras)
    assert findings.turnover(None) == ""


def test_whether_chance_explains_the_sexes(eras):
    assert "11 females and" in findings.sexes(eras) and "chance could" in findings.sexes(eras)
    assert "hard to put down" in findings.sexes(eras.assign(maturing_females=2))
    nobody = eras.assign(maturing_females=0, maturing_males=0)
    assert "cannot be estimated" in findings.sexes(nobody) == findings.sexes(None)
    assert findings.era_tables(nobody)[1]["95% interval"].tolist() == ["–", "–"]
    assert findings.era_tables(eras)[1]["95% interval"][1] == "0.18 to 0.52"


def test_two_sources(srkw):
    other = replace(srkw, rates=srkw.rates.assign(calf_survival=0.5))
    effects = matrix.rate_contributions(srkw.parameters, other.parameters)
    table = findings.comparison(srkw, other, effects, "One", "Other")
    assert table["Effect on λ"].iloc[-1] == pytest.approx(table.iloc[-1, 2] - table.iloc[-1, 1])
    words = findings.sources(srkw, other, effects)
    assert "comes from calf survival" in words
    assert f"{table.iloc[-1, 1]:.4f} and the tallies {table.iloc[-1, 2]:.4f}" in words
    assert "nothing to compare" in findings.sources(srkw, None, None)


def test_the_movers_are_those_that_went_the_way_of_lambda(srkw, now):
    shift = pd.Series({"calf_survival": 0.004, "female_share": -0.01})
    assert "−0.0060, which owes most to female share (−0.0100" in findings.movers(srkw, now, shift)
    assert "calf" not in findings.movers(srkw, now, shift)
    assert "owes" not in findings.movers(srkw, now, 0 * shift)
    assert "too short" in findings.movers(now, now, shift)


def test_a_projection_is_scored_if_there_is_one():
    paths = 50 + np.outer([-2, 0, 2], [0, 1, -1, 1, -1])
    counts = pd.Series([50, 50, 51, 50, 60], range(2011, 2016))
    scores = dict.fromkeys(["binomial", "poisson"], viability.score(paths, 2011, counts))
    assert "2015 was 50 whales; 60 were counted" in findings.track_record(scores)
    assert "held 3 of 4" in findings.track_record(scores)
    assert "over 99% of the binomial" in findings.smoothness(scores)
    assert "none to score" in findings.track_record({})
    few = {"binomial": viability.score(paths, 2011, counts[:2])}
    assert findings.smoothness(few) == findings.smoothness({}) == ""
