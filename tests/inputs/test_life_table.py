import shutil

import pandas as pd
import pytest
from pytest import approx

from rkw.bundle import DEFAULT_DATA
from rkw.errors import InputError
from rkw.inputs import open_folder
from rkw.inputs.life_table import (
    check_life_table,
    read_captures,
    read_life_history,
    read_tallied_schedule,
)
from rkw.inputs.schedule_file import read_schedule

CLEAN = "age,female_survival,male_survival,fecundity\n0.5,0.8,0.7,0\n1.5,0.9,0,1.25\n2.5,0,,0.5\n"


def schedule_from(tmp_path, text, encoding="utf-8"):
    (path := tmp_path / "mine.csv").write_text(text, encoding=encoding)
    warnings = []
    return read_schedule(path, warnings=warnings), [str(x) for x in warnings]


@pytest.mark.parametrize(
    "text, encoding",
    [
        (CLEAN, "utf-8"),
        ("My whales\n\n" + CLEAN.replace(",", ";").replace(".", ",").upper(), "utf-16"),
        (
            "Fecundity,Male survival,Female survival,Age\n0.5,NA,0,2\n0,70%,80%,0\n1.25,0,.9,1\n",
            "utf-8-sig",
        ),
    ],
)
def test_a_schedule_reads_the_same_however_it_is_saved(tmp_path, text, encoding):
    schedule, warnings = schedule_from(tmp_path, text, encoding)
    assert schedule.female_survival.tolist() == [0.8, 0.9, 0]
    assert schedule.male_survival.tolist() == [0.7, 0]
    assert (schedule.fecundity.tolist(), warnings) == ([0, 1.25, 0.5], [])


def test_what_is_assumed_of_a_schedule_is_said(tmp_path):
    schedule, warnings = schedule_from(tmp_path, "age,survival,fecundity\n0,0.8,0\n1,0.9,1\n")
    assert schedule.male_survival.tolist() == [0.8, 0]
    assert "males survive as females do" in warnings[0]
    assert "row 3: nobody outlives age 1, so its female_survival is taken as 0" in warnings[1]


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("0.9,", "1.9,", "row 3: 1.5: female_survival '1.9' is outside 0 to 1"),
        ("1.25", "-1", "fecundity '-1' is outside 0 to 2"),
        ("2.5,", "4.5,", "row 4: ages go from 1.5 to 4.5; there must be one row for every year"),
        ("2.5,", "1.5,", "duplicate of row 3"),
        ("0.5,0.8,0.7,0\n", "", "ages must start at 0.5 or 0, not 1.5"),
        ("0.8,", ",", "at age 0.5, female_survival is missing"),
        ("0.7,", ",", "at age 0.5, male_survival is missing"),
        ("1.25", "", "at age 1.5, fecundity is missing"),
        ("2.5,0,", "2.5,,", "at age 2.5, there is fecundity, but no female_survival"),
        ("fecundity", "calves", "has no column for fecundity"),
        (CLEAN.partition("\n")[2], "", "has no female_survival at any age"),
    ],
)
def test_a_faulty_schedule_names_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError) as refusal:
        schedule_from(tmp_path, CLEAN.replace(old, new))
    assert message in str(refusal.value)


@pytest.fixture
def edited(tmp_path):
    """A data folder with one `life_table/` file of its own, in which some text is replaced."""

    def make(name, old="", new=""):
        shutil.copy(DEFAULT_DATA / "vital_rates.csv", tmp_path)
        text = (DEFAULT_DATA / "life_table" / name).read_text()
        assert old in text
        (tmp_path / "life_table").mkdir(exist_ok=True)
        (tmp_path / "life_table" / name).write_text(text.replace(old, new))
        return open_folder(tmp_path)

    return make


def test_the_bundled_files_are_sound(folder):
    assert check_life_table(folder) == []


def test_a_folders_own_file_replaces_the_bundled_one(edited):
    history = read_life_history(edited("mortality.csv", "116.2,4.7", "100,25"))
    assert history.schedule().female_survival[0] == 0.75
    assert history.first_birth_age == approx(14.91, abs=0.005)


def test_a_spreadsheet_in_any_row_order_gives_the_same_schedule(edited, folder):
    own = edited("mortality.csv")
    for name in ("mortality", "maturity", "early_fecundity", "constants"):
        table = pd.read_csv(folder.file(f"life_table/{name}.csv")).iloc[::-1]
        table.to_excel(own.path / "life_table" / f"{name}.xlsx", index=False)
    (own.path / "life_table" / "mortality.csv").unlink()
    ours, theirs = (read_life_history(x).schedule().to_frame() for x in (folder, own))
    pd.testing.assert_frame_equal(ours, theirs)


@pytest.mark.parametrize(
    "name, old, new, message",
    [
        ("mortality.csv", "116.2,4.7", "4,4.7", "row 2: deaths is above at_risk"),
        ("mortality.csv", "3.5,5.5", "4.5,5.5", "the female age groups leave out age 3.5"),
        ("mortality.csv", "male,25.5,29.5", "male,24.5,29.5", "the male age groups overlap"),
        ("mortality.csv", "1.5,2.5", "1,2.5", "first_age must be an age at a count"),
        ("mortality.csv", "juvenile,0.5", "calf,0.5", "class 'calf' is not one of"),
        ("mortality.csv", "116.2,4.7", "116.2,116.2", "nothing reproduces"),
        ("maturity.csv", "female,18,,,1\n", "", "for females, the ages must run from"),
        ("maturity.csv", "17,,,0.9", "17,,,", "give whales and mature, or an assumed_share"),
        ("early_fecundity.csv", "13.5,0.1235\n", "", "ages go from 12.5 to 14.5"),
        ("constants.csv", "female_share,0.5", "female_share,5", "female_share is 5"),
        ("constants.csv", "calving_interval,5.32", "calving_interval,0", "must be above 0"),
        ("constants.csv", "late_fecundity", "#", "name '#' is not one of"),
        ("calving.csv", "cropped,520,50\nuncropped,544,85.2\n", "", "has no rows"),
        ("size_classes.csv", "large,male,9.5,14.5\n", "", "no ages are given for size 'large'"),
        ("censuses.csv", "NRKW,1975,,72,76", "NRKW,1975,,,", "links 1973 to a full census"),
        ("censuses.csv", "SRKW", "Other", "for SRKW, there are fewer than two censuses"),
        ("censuses.csv", "NRKW,1973", "NRWK,1973", "for NRWK, there are fewer than two censuses"),
    ],
)
def test_check_names_the_file_and_the_fault(edited, name, old, new, message):
    (problem,) = check_life_table(edited(name, old, new))
    assert problem.file == f"life_table/{name}"
    assert message in str(problem)


def test_faults_in_several_files_are_listed_together(edited):
    edited("calving.csv", "520", "many")
    own = edited("captures.csv", "1977", "77")
    assert len(check_life_table(own)) == 2
    with pytest.raises(InputError, match=r"captures\.csv, row 36: year '77' is outside"):
        read_captures(own)


def test_a_window_is_trimmed_to_the_tallies_with_a_note(folder):
    tallied = read_tallied_schedule(folder, "srkw", 1950, 1990)
    assert (tallied.start, tallied.end) == (1976, 1990)
    assert "only part of 1950-1990" in tallied.notes[0]


def test_bundled_tallies_never_stand_in_for_a_folders_own(edited):
    with pytest.raises(InputError, match="SRKW has no tallies by age"):
        read_tallied_schedule(edited("calving.csv"))
