import pandas as pd
import pytest

from rkw.errors import InputError
from rkw.salmon import Key
from rkw.salmon.series import lagged
from rkw.salmon.stocks import indicators
from tests.salmon.cases import salmon_with, steady, wavy


def test_lags_match_the_example_input_of_appendix_8(salmon):
    years = pd.Index([2000, 2010])
    lags = [lagged(salmon.series("FE"), lag, years).round().tolist() for lag in ("1", "2", "5YA")]
    assert lags == [[154677, 207228], [204364, 223888], [195753, 226093]]


def test_a_gap_is_never_bridged():
    gappy = steady(1).drop(2000)
    assert lagged(gappy, "1", pd.Index([2000, 2001])).isna().tolist() == [False, True]
    assert lagged(gappy, "5YA", pd.Index([2004, 2005])).isna().tolist() == [True, False]


def test_an_unknown_lag_is_refused():
    with pytest.raises(InputError, match="unknown lag '3'"):
        lagged(steady(1), "3", pd.Index([2000]))


def test_aggregates_are_summed_through_several_levels_and_miss_what_a_part_misses():
    salmon = salmon_with(FE2=steady(1), FE3=steady(2), PS=steady(4).drop(1990))
    assert salmon.series("FEPS").to_dict() == steady(7).drop(1990).to_dict()
    assert salmon.origin("FEPS") == "summed"
    assert Key("ALL1a") not in salmon.abundances()
    with pytest.raises(InputError, match=r"no ALL1a terminal run \(its sum lacks FL\)"):
        salmon.series("ALL1a")


def test_a_series_that_is_held_comes_before_its_sum_and_before_the_printed_one():
    salmon = salmon_with(FE2=steady(1), FE3=steady(2), FE=steady(9))
    assert set(salmon.series("FE")) == {9} and salmon.origin("FE") == "supplied"
    assert salmon.printed_only().series("FE")[1981] == 73741


def test_a_printed_series_is_had_by_name_but_not_screened_or_summed():
    salmon = salmon_with(PS=wavy(1))
    assert salmon.origin("fall") == "printed"
    assert salmon.abundances() == [Key("PS")]


def test_chum_and_chinook_with_one_code_stay_apart():
    salmon = salmon_with(NBC=steady(1), NBC_chum=steady(2))
    assert salmon.series("NBC")[2000] == 1 and salmon.series("NBC", species="chum")[2000] == 2


def test_an_unknown_stock_or_measure_is_named(salmon):
    with pytest.raises(InputError, match=r"'Yukon' \(an unknown stock\).*FE, FALL"):
        salmon.series("Yukon")
    with pytest.raises(InputError, match="unknown measure 'catch'"):
        salmon.series("FE", "catch")


def test_an_aggregate_inherits_the_indicators_of_table_a4_1(salmon):
    codes = [choices[0] for choices in indicators(salmon.stocks, Key("ALL1a"))]
    assert codes == ["DOM", "NIC", "SHU", "SPS", "SAM", "GAD", "CHE", "CHI"]
