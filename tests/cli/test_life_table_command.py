import io

import pandas as pd
import pytest
from pytest import approx


def test_the_default_is_the_published_life_table(rkw):
    result = rkw("life-table", "--json").json
    assert result["lambda"] == approx(1.0292, abs=5e-5)
    assert result["life_expectancy_female"] == approx(50.1, abs=0.05)
    assert result["life_expectancy_male"] == approx(28.7, abs=0.1)
    assert result["net_reproductive_rate"] == approx(4.08, abs=0.005)
    assert rkw("life-table", "--census", "report", "--json").json == result


def test_the_readable_table(rkw):
    shown = rkw("life-table").out
    assert "1.0292" in shown and "2.84%" in shown and "nan" not in shown
    assert shown.split()[-4:] == ["90.5", "62.8", "0.5", "0.000"]


def test_a_window_comes_from_the_tallies(rkw):
    default = rkw("life-table", "--census", "registry", "--json").json
    recent = rkw("life-table", "--start", 2012, "--end", 2025, "--json").json
    assert default["source"] == "SRKW tallies by age, 1987-2011"
    assert default == rkw("life-table", "--population", "SRKW", "--json").json
    assert recent["lambda"] < default["lambda"] < 1.01
    assert recent["female_share"] == approx(1 / 3)


@pytest.mark.parametrize("window", [(), ("--end", 2025)])
def test_a_printed_schedule_reads_back(rkw, tmp_path, window):
    expected = rkw("life-table", *window, "--json").json
    (path := tmp_path / "mine.csv").write_text(rkw("life-table", *window, "--csv", "schedule").out)
    again = rkw(
        "life-table", "--schedule", path, "--female-share", expected["female_share"], "--json"
    )
    assert again.json == approx(expected | {"source": "mine.csv"})
    assert again.err == ""


def test_a_whole_life_table_as_csv(rkw):
    males = pd.read_csv(io.StringIO(rkw("life-table", "--csv", "male").out), index_col="age")
    assert len(males) == 61
    assert males.loc[30.5, "alive"] == approx(483.2, abs=0.05)


def test_a_schedule_with_an_exact_answer(rkw, tmp_path):
    (path := tmp_path / "mine.csv").write_text("age,survival,fecundity\n0,1,0\n1,1,2\n2,0.5,0\n")
    outcome = rkw("life-table", "--schedule", path, "--female-share", 1, "--json")
    assert outcome.json["lambda"] == approx(2**0.5)
    assert "nobody outlives age 2" in outcome.err


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["--population", "NRKW"], "NRKW has no tallies by age"),
        (["--population", "Orcas"], "unknown population 'Orcas'"),
        (["--start", 2011, "--end", 1987], "after its end"),
        (["--start", 2030, "--end", 2040], "no data in 2030-2040"),
        (["--start", 2000, "--end", 2000], "at least two years"),
        (["--census", "report", "--end", 2011], "--end needs the registry tallies"),
        (["--schedule", "absent.csv"], "absent.csv"),
        (["--schedule", "x.csv", "--end", 2011], "--end does not apply"),
        (["--female-share", 45], "female_share must be above 0 and at most 1"),
        (["--female-share", "nan"], "female_share must be above 0 and at most 1"),
        (["--csv", "male", "--json"], "not both"),
    ],
)
def test_bad_input_exits_2_and_names_the_cause(rkw, arguments, message):
    outcome = rkw("life-table", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err
