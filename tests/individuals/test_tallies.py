import dataclasses

import pandas as pd
import pytest

from rkw.errors import InputError
from rkw.individuals import starting_whales
from rkw.individuals.records import fecundity_records, survival_records
from rkw.individuals.summaries import pod_summaries
from rkw.individuals.tallies import plain_id, pod_names, tally_whales
from tests.individuals.simulated import registry

FAMILY = registry(
    [
        ("K003", "F", 1980, None, None, "K001"),
        ("K010", "M", 2002, 2004, "K003", "K001"),
        ("K011", "U", 2006, None, "K003", "K001"),
        ("L001", "M", 1975, 2005, None, "L001"),
        ("L002", "F", 1990, None, None, "L001"),
    ]
)


def tally(whales=FAMILY, **exclusions):
    return tally_whales(whales, "Few", 2000, 2008, **exclusions)


def test_a_whale_is_at_risk_from_its_birth_to_its_death():
    calf = tally().ages.query("sex == 'M' and age < 10")
    assert calf[["year", "age", "at_risk", "survivors"]].to_numpy().tolist() == [
        [2002, 0, 1, 1],
        [2003, 1, 1, 1],
        [2004, 2, 1, 0],
    ]
    assert tally().counts.tolist() == [3, 3, 4, 4, 3, 2, 3, 3, 3]


@pytest.mark.parametrize(
    ("method", "years"),
    [("report", [2002, 2004, 2006, 2008]), ("standard", [2001, 2002, 2004, 2005, 2006, 2008])],
)
def test_years_next_to_a_birth_are_left_out(method, years):
    rows = fecundity_records(tally(), 2000, 2008, method).query("year - age == 1980")
    assert rows["year"].tolist() == years
    assert rows.loc[rows["successes"] == 1, "year"].tolist() == [2002, 2006]
    assert (rows["predictor_year"] == rows["year"] - 1).all()


def test_twins_and_births_in_successive_years_are_kept():
    born = [
        ("A", "F", 1980),
        *((f"C{i}", "U", y, None, "A") for i, y in enumerate((2003, 2003, 2004))),
    ]
    counts = tally(registry(born)).ages[["births", "calved"]].sum()
    assert counts.tolist() == [3, 2]


def test_calves_that_are_not_viable_or_have_a_male_mother_add_no_birth():
    whales = FAMILY.assign(viable=FAMILY["id"] != "K010")
    whales.loc[whales["id"] == "K011", "mother"] = "L001"
    whales.loc[whales["id"] == "L001", "died"] = None
    ages = tally(whales).ages
    assert ages["births"].sum() == 0
    assert ages.loc[ages["age"] == 0, "year"].tolist() == [2006]


def test_exclusions_leave_the_models_but_not_the_summaries():
    kept, cut = tally(), tally(no_fecundity=["k3"], no_death=["K-10"])
    assert fecundity_records(cut, 2000, 2008, "report")["successes"].sum() == 0
    whole, censored = (
        survival_records(x, 2000, 2008)[["successes", "trials"]] for x in (kept, cut)
    )
    assert (whole.sum() - censored.sum()).tolist() == [0, 1]
    pd.testing.assert_frame_equal(pod_summaries(kept), pod_summaries(cut))


def test_an_adult_of_unknown_sex_counts_half_in_each_stage():
    rows = survival_records(tally(registry([("A", "U", 1985)])), 2000, 2001)
    assert rows[["stage", "trials"]].to_numpy().tolist() == [[2, 0.5], [4, 0.5]]


def test_names():
    assert plain_id("L104") == plain_id("ｌ-0104") != plain_id("L14")
    assert pod_names(pd.Series(["J001", "L001", None])).tolist() == ["J", "L", "no pod"]
    assert pod_names(pd.Series(["A01", "A04", "all"])).tolist() == ["A01", "A04", "all (pod)"]


def test_summaries_by_pod():
    rows = pod_summaries(tally()).set_index(["year", "pod"])
    assert rows.loc[(2002, "K"), ["births", "births_per_adult_female"]].tolist() == [1, 1]
    assert rows.loc[(2002, "all"), "births_per_reproductive_female"] == 0.5
    assert rows.loc[(2004, "all"), ["juvenile_deaths", "adult_male_deaths"]].tolist() == [1, 0]
    assert rows.loc[(2005, "L"), ["adult_male_deaths", "adult_death_rate"]].tolist() == [1, 0.5]
    assert rows.loc[(2003, "all"), "female_share_under_21"] == 0.5
    assert pd.isna(rows.loc[(2007, "K"), "female_share_under_21"])


def test_a_registry_gives_matrilines_through_mothers():
    start = starting_whales(tally(), 2006)
    assert start.whales[["age", "matriline", "calved"]].to_numpy().tolist() == [
        [26, "K003", True],
        [0, "K003", False],
        [16, "L002", False],
    ]
    assert start.notes == ()


@pytest.mark.parametrize(("year", "reconstructed"), [(2011, False), (1996, True)])
def test_tallies_alone_give_the_same_whales_and_say_what_stands_in(
    two_populations, year, reconstructed
):
    known = two_populations[1]
    real = starting_whales(known, year).whales
    start = starting_whales(dataclasses.replace(known, registry=None), year)
    for columns in (["sex", "age"], ["pod", "sex"], *[["pod", "sex", "age"]] * (not reconstructed)):
        assert start.whales.value_counts(columns).to_dict() == real.value_counts(columns).to_dict()
    assert start.whales["calved"].sum() == pytest.approx(real["calved"].sum(), abs=1)
    assert start.whales["matriline"].is_unique
    assert any("reconstructed" in note for note in start.notes) == reconstructed


def test_a_start_without_whales_is_refused():
    with pytest.raises(InputError, match="tallied for 2000-2008, not for 2011"):
        starting_whales(tally(), 2011)
    with pytest.raises(InputError, match="no whale alive at the end of 2003"):
        starting_whales(tally(registry([("A", "F", 1990, 2003)])), 2003)
