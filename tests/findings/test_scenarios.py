from dataclasses import replace

import pandas as pd
import pytest

from rkw.findings import scenarios as findings
from rkw.inputs import read_salmon
from rkw.ledger import published_scenarios
from rkw.salmon import Attempt, HarvestChange, Scenario, fishing_response
from tests.salmon.cases import salmon_with, steady, wavy


@pytest.fixture(scope="module")
def pooled(srkw):
    return fishing_response(srkw, read_salmon(), "FALL")


def test_a_harvest_of_a_fifth_leaves_a_quarter_to_gain(srkw):
    response = fishing_response(srkw, salmon_with(PS=wavy(1), PS_h=steady(0.2)), "PS")
    assert "25% more" in findings.catch(response)


@pytest.mark.parametrize(
    ("p", "words"),
    [(0.001, "The stages differ (p < 0.01)"), (0.4, "do not clearly differ (p = 0.40)")],
)
def test_slopes_report_the_test_of_stages(pooled, p, words):
    def said(value):
        link = replace(pooled.links[0], pool=replace(pooled.pools[0], stages_p_value=value))
        return findings.slopes(replace(pooled, links=(link,)))

    assert words in said(p) and "odds of survival by +" in said(p)
    assert "differ" not in said(float("nan"))


@pytest.mark.parametrize(
    ("low", "high", "words"), [(1, 2, "is a gain"), (-1, 2, "no effect"), (-2, -1, "did worse")]
)
def test_certainty(low, high, words):
    assert words in findings.certainty(low, high)


def test_stocks_speak_only_of_several(srkw):
    table = pd.DataFrame({"population": ["SRKW", "NRKW", "SRKW"], "standard": [1, 1.1, 0.99]})
    assert "2 fished series give λ from 0.990 to 1.000" in findings.stocks(table, srkw)
    assert findings.stocks(table[:2], srkw) == ""


def test_two_models():
    table = {"Matrix, rates table": (0.99, 0.014, 0, 0.04)}
    registry = {"Matrix, registry": (0.995, 0.009, 0, 0.03)}
    near, far = ({"Whale by whale": (0.99, gain, 0, 0.03)} for gain in (0.011, 0.025))
    assert "lack the registry" in findings.two_models(table | registry)
    assert "is small" in findings.two_models(registry | near)
    assert "source" not in findings.two_models(registry | near)
    words = findings.two_models(table | registry | far)
    assert "not small" in words and "0.990 and 0.995" in words


def test_extrapolations_are_named(pooled):
    def said(harvest):
        scenario = Scenario("*mine*", "SRKW", (HarvestChange("FALL", harvest=harvest),))
        return findings.computed([(Attempt(scenario, pooled), None, None)])

    assert r"Under \*mine\*" in said(3) and said(1) == ""
    assert "none of" in findings.computed([])


def test_the_file_table_says_which_method_can_give_a_scenario(pooled):
    scenario = Scenario("mine", "SRKW", (HarvestChange("FALL", harvest=0),))
    given, lacking = Attempt(scenario, pooled), Attempt(scenario, None, "no series")
    tried = {"report": [lacking, given, lacking], "standard": [given, lacking, lacking]}
    said = findings.file_table(tried)["In these data"].tolist()
    assert said == ["computed", "report only: no series", "no series"]


def test_the_published_table_says_where_each_growth_rate_came_from(folder, pooled):
    runs = published_scenarios(folder, replicates=20, seed=1)
    fitted = replace(runs["4"], attempt=Attempt(runs["4"].scenario, pooled))
    said = findings.published_table([runs["1"], runs["4"], fitted])["Our λ is"].tolist()
    assert said == ["observed", "matched", "from series"]
