import json

import pytest

from rkw.inputs.check import find_problems

REGISTRY = """id,sex,born,died,mother,matriline
Gran,F,1950,2001,,G
Ann,F,1970,,Gran,G
Bob,M,1972,,Gran,G
Cub,M,1984,,Ann,G
Eve,F,2002,,Ann,G
"""
AGES = "Year,Age,Count,Offspring,Cat1\n2000,10,2,1,Female\n2001,11,2,0,Female\n"


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_the_default_data_and_their_copy_have_no_problems(rkw, mine):
    for flags in ([], ["--data", mine], [mine]):
        outcome = rkw("check", *flags)
        assert (outcome.status, outcome.out) == (0, "No problems found.\n")


@pytest.mark.parametrize(
    ("row", "message", "warning"),
    [
        ("ann,F,1990,,,G", "ann: duplicate of row 3", False),
        ("X,F,1990,1989,,G", "X: died in 1989, before its birth in 1990", False),
        ("X,F,1990,,Zed,G", "X: unknown mother Zed", False),
        ("X,F,1990,,Bob,G", "X: its mother Bob is male", False),
        ("X,F,2002,,Bob,G", "X: its mother Bob is male", False),
        ("X,F,1990,,X,G", "X: is listed as its own mother", False),
        ("X,F,1969,,Ann,G", "X: born in 1969, no later than its mother Ann (1970)", False),
        ("X,W,1990,,,G", "X: sex 'W' is not one of", False),
        ("X,F,,,,G", "X: born is missing", False),
        ("X,F,1995,,Gran,G", "X: its mother Gran was aged 45 at its birth", True),
        ("X,F,1990,,Ann,H", "X: its matriline, H, differs from its mother's, G", True),
        ("X,F,2002,,Ann,G", "X: is a second calf of Ann in 2002", True),
        ("X,F,2002,,Cub,G", "X: its mother Cub is male", False),
        ("X,F,1880,,,G", "X: reaches the age of 122", True),
        ("X,F,2202,,,G", "X: makes 2202 the last census year", True),
    ],
)
def test_a_registrys_problem_names_its_file_row_and_whale(write, row, message, warning):
    assert find_problems(write(REGISTRY)) == []
    (problem,) = find_problems(write(REGISTRY + row))
    assert str(problem).startswith(f"census.csv, row 7: {message}")
    assert problem.warning == warning


@pytest.mark.parametrize(
    ("name", "message", "warning"),
    [
        ("Alaska.", "population 'Alaska.' is spelt almost like 'Alaska'", False),
        ("Alsaka", "population 'Alsaka' is spelt almost like 'Alaska'", True),
        ("", "population is missing", False),
    ],
)
def test_a_slip_in_a_populations_name_does_not_pass_in_silence(write, name, message, warning):
    named = REGISTRY.replace("matriline", "population").replace(",G\n", ",Alaska\n")
    assert find_problems(write(named + "X,F,1990,,,ALASKA")) == []
    (problem,) = find_problems(write(f"{named}X,F,1990,,,{name}"))
    assert (problem.row, problem.message, problem.warning) == (7, message, warning)


def test_too_many_populations_are_refused(write):
    rows = "".join(f"W{n},F,1990,,,P{n}\n" for n in range(101))
    (problem,) = find_problems(write("id,sex,born,died,mother,population\n" + rows))
    assert "more than the limit of 100" in problem.message


def test_a_calf_cannot_follow_its_mothers_death(write):
    (problem,) = find_problems(write(REGISTRY.replace("1970,,", "1970,2001,")))
    assert problem.message == "Eve: born in 2002, after its mother Ann died in 2001"


def test_a_mother_in_a_faulty_row_is_not_also_called_unknown(write):
    (problem,) = find_problems(write(REGISTRY.replace("1970", "about 1970")))
    assert problem.message == "Ann: born 'about 1970' is not a number"


@pytest.mark.parametrize(
    ("row", "message", "warning"),
    [
        ("2000,0,1,,Juv", "ages start at 1", False),
        ("2000,12,1,,Juv", "must be Female or Male", False),
        ("2000,12,1,1,Male", "males have no offspring", False),
        ("2000,12,-1,,Male", "count '-1' is outside 0 to 1000000", False),
        ("2003,1,1,,Juv", "gap in the years: no 2002", False),
        ("2000,12,1,,Female", "offspring is missing", True),
        ("2000,55,1,1,Female", "add to no stage's fecundity", True),
        ("2001,5,1,,Juv", "more whales than at age 4 in 2000", True),
    ],
)
def test_an_age_count_tables_problem_names_its_row(write, row, message, warning):
    assert find_problems(write(AGES)) == []
    (problem,) = find_problems(write(AGES + row))
    assert (problem.row, problem.warning) == (4, warning)
    assert message in problem.message


def test_the_problems_of_every_file_are_listed_at_once(rkw, mine):
    edit(mine / "vital_rates.csv", "1988,SRKW,0.0000", "1988,SRKW,1.2")
    edit(mine / "vital_rates.csv", "1995,NRKW", "1994,NRKW")
    edit(mine / "vital_rates.csv", "2011,SRKW", "2014,SRKW")
    edit(mine / "stage_tallies.csv", "SRKW,2024,male2,12,11", "SRKW,2024,male2,12,13")
    edit(mine / "salmon.csv", "73741", "lots")
    edit(mine / "living.csv", "SRKW,2011", "SRKW,year")
    (mine / "recovery_targets.csv").write_text("")
    (mine / "registry.csv").write_text(REGISTRY + "X,F,1990,1989,,G\n")
    outcome = rkw("check", "--data", mine)
    assert outcome.status == 2
    assert outcome.err == "rkw: error: found 8 errors and 0 warnings\n"
    for expected in (
        "vital_rates.csv, row 3: SRKW 1988: calf_survival '1.2' is outside 0 to 1",
        "vital_rates.csv, row 35: NRKW 1994: duplicate of row 34",
        "vital_rates.csv, row 26: SRKW: gap in the years: no 2011-2013",
        "SRKW 2024 male2: more survivors than counted",
        "salmon.csv, row 2",
        "living.csv, row 2",
        "recovery_targets.csv: is empty",
        "registry.csv, row 7: X: died in 1989",
    ):
        assert expected in outcome.out
    assert json.loads(rkw("check", mine, "--json").out)["errors"] == 8


def test_what_would_be_passed_over_in_silence_is_a_warning(rkw, mine, write, simulated):
    assert rkw("update", write(simulated), "--data", mine, "--population", "Sim").status == 0
    with (mine / "registry.csv").open("a") as file:
        file.write("Sim,Late,F,2010,,,A,,True,True,True\n")
    edit(mine / "stage_counts.csv", "NRKW", "NRWK")
    write(REGISTRY, "mine/new census.csv")
    outcome = rkw("check", mine)
    assert outcome.status == 0
    assert "registry.csv: Sim does not match its tallies" in outcome.out
    assert "stage_counts.csv, row 3: NRWK has no rates or tallies" in outcome.out
    assert "new census.csv: this registry is not read from here" in outcome.out


def test_a_registry_that_was_never_taken_in_is_a_warning(light, write):
    write(REGISTRY, "light/registry.csv")
    (problem,) = find_problems(light)
    assert problem.warning and "holds whales that have no tallies" in problem.message


def test_a_folder_that_cannot_be_opened_is_a_problem(rkw, tmp_path):
    outcome = rkw("check", "--data", tmp_path / "absent")
    assert outcome.status == 2
    assert "does not exist" in outcome.out


def test_the_real_registry_has_warnings_only(public):
    problems = find_problems(public / "raw" / "orca.csv")
    assert all(problem.warning for problem in problems)
    assert sum("matriline" in problem.message for problem in problems) == 6
    assert sum("aged 45" in problem.message for problem in problems) == 1


def test_a_young_male_mother_is_only_a_warning_among_many_sound_ones(write):
    sound = "".join(f"M{k},F,1980,,,G\nC{k},F,2000,,M{k},G\n" for k in range(50))
    (problem,) = find_problems(write(REGISTRY + sound + "X,F,2002,,Cub,G"))
    assert problem.warning
    assert "X: its mother Cub is recorded as male" in str(problem)
