import pytest

from rkw.ledger.table import published_values, run_ledger


@pytest.fixture(scope="module")
def ledger():
    return run_ledger(publications=["mock_2007"], quick=True).set_index("key")


def test_every_row_says_where_it_came_from():
    rows = published_values("mock_2007")
    assert rows["note"].str.match("Emerged|Calibrat|From the life table").all()
    assert (rows["reason"] != "").all()


def test_a_calibration_target_is_never_counted_as_reproduced(ledger):
    targets = ledger[ledger["note"].str.startswith("Calibration target")]
    assert len(targets) == 10
    assert set(targets["verdict"]) == {"input not published"}


def test_the_life_table_and_early_growth_agree_with_table_2(ledger):
    assert ledger.loc["stable_growth", "verdict"] == "reproduced"
    assert ledger.loc["growing_juveniles", "ours"] == pytest.approx(0.34, abs=0.03)
    assert "quick build" in ledger.loc["growing_juveniles", "note"]
