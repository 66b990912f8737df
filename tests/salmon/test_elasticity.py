import numpy as np
import pytest

from rkw.errors import InputError
from rkw.matrix import PARAMETERS, growth, random_parameters, rate_elasticities
from rkw.salmon import fishing_response, salmon_dependence
from rkw.salmon.elasticity import (
    by_series,
    linear_salmon_change,
    salmon_change,
    salmon_elasticities,
)
from tests.salmon.cases import BOTH_LINKS, salmon_with, steady


@pytest.fixture(scope="module")
def links(srkw, salmon):
    return fishing_response(srkw, salmon, "FALL", links=BOTH_LINKS).links


def test_both_variants_are_near_the_derivative_of_the_logistic_curve(srkw, links):
    link = links[0]
    fish = link.data["salmon"].mean()
    of_rate = rate_elasticities(srkw.parameters)[PARAMETERS.index(link.vital_rate)]
    row = salmon_elasticities(srkw, [[link]]).iloc[0]
    exact = of_rate * link.slope * fish * (1 - link.predict(fish))
    assert [row["direct"], row["chain"]] == pytest.approx([exact, exact], rel=0.03)
    assert row["contribution"] == pytest.approx(row["chain"] * link.data["salmon"].std() / fish)


def test_elasticities_add_over_rates(srkw, links):
    table = salmon_elasticities(srkw, [links[:1], links[1:], links])[
        ["direct", "chain", "contribution"]
    ]
    assert table.iloc[2].tolist() == pytest.approx(table.iloc[:2].sum().tolist())


def test_intervals_hold_zero_only_for_the_weak_link_and_widen_with_random_matrices(srkw, links):
    groups = [links[:1], links[1:]]
    fixed = salmon_elasticities(srkw, groups)
    assert (fixed["direct_low"] > 0).tolist() == [False, True]
    draws = rate_elasticities(random_parameters(srkw.rates, srkw.female_share, 500, 1))
    random = salmon_elasticities(srkw, groups, draws)
    assert random["chain_high"][1] > 1.5 * fixed["chain_high"][1]
    assert random["direct_high"].equals(fixed["direct_high"])


def test_the_published_elasticity_to_fraser_early_and_puget_sound(srkw, public_salmon):
    response = fishing_response(srkw, public_salmon, "FEPS", method="report")
    assert salmon_elasticities(srkw, [response.links])["direct"][0] == pytest.approx(0.022, rel=0.1)


def test_five_year_means_are_added_apart(srkw, salmon):
    mixed = fishing_response(srkw, salmon, "FALL", links=[*BOTH_LINKS, "calf_survival:5YA"]).links
    assert [len(group) for group in by_series(mixed)] == [2, 1]


def test_the_change_in_salmon_for_a_target_gives_that_growth(srkw, salmon, links):
    change = salmon_change(srkw, links, 0.996)
    # Closing a fishery that takes this share gives just that many more fish in every year.
    fished = salmon_with(PS=salmon.series("FALL"), PS_h=steady(change / (1 + change)))
    closed = fishing_response(srkw, fished, "PS", links=BOTH_LINKS).growth(0)
    assert closed == pytest.approx(0.996, abs=2e-5)


def test_equation_8_is_the_linear_guess(srkw):
    target = float(growth(srkw.parameters)) * 1.01
    assert linear_salmon_change(srkw, 0.02, target) == pytest.approx(0.5)
    assert np.isnan(linear_salmon_change(srkw, 0, target))


def test_a_target_beyond_the_greatest_rates_cannot_be_reached(srkw, links):
    assert salmon_change(srkw, links[1:], 1.0) is None  # survival cannot pass 1
    with pytest.raises(InputError, match="positive number"):
        salmon_change(srkw, links, 0)


def test_dependence_adds_each_series_links_and_solves_for_both_targets(srkw, nrkw, salmon):
    table = salmon_dependence(srkw, salmon, "report", draws=50)
    response = fishing_response(srkw, salmon, "FALL", method="report")
    row = table.query("measure == 'terminal_run'").iloc[0]
    assert row["chain"] == pytest.approx(salmon_elasticities(srkw, [response.links])["chain"][0])
    assert row["steady"] == pytest.approx(salmon_change(srkw, response.links, 1))
    assert 0 < row["steady_linear"] < row["recovery_linear"]
    assert table["chain"].is_monotonic_decreasing
    assert salmon_dependence(nrkw, salmon, draws=50)["recovery_linear"].isna().all()


def test_dependence_has_no_rows_without_a_link(folder, salmon):
    assert salmon_dependence(folder.population("SRKW", 2012, 2025), salmon).empty
