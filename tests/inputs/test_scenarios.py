import pytest

from rkw.errors import InputError
from rkw.inputs import open_folder
from rkw.inputs.scenarios import check, read_scenarios
from rkw.salmon import Change, Scenario
from tests.salmon.cases import folder_with

HEAD = "scenario,population,stock,measure,harvest,links\n"


def opened(path, text):
    return open_folder(folder_with(path, scenarios=text))


def test_the_reports_twelve_scenarios_ship_and_pass_the_check(folder):
    scenarios, problems = read_scenarios(), []
    assert [x.name for x in scenarios[:12]] == [str(number) for number in range(1, 13)]
    assert [x.name for x in scenarios if not x.changes] == ["1", "7"]
    check(folder, problems)
    assert problems == []


def test_rows_with_one_name_make_one_scenario(tmp_path):
    text = (
        "Population;Scenario;Harvest;Stock;Links\n"
        "SRKW;Mine;0,5;FL;Female1 fecundity: 2, calf_survival:5ya\nsrkw;mine;0;PS;\n"
    )
    first = Change("FL", "terminal_run", 0.5, ("female1_fecundity:2", "calf_survival:5YA"))
    assert read_scenarios(opened(tmp_path, text)) == [
        Scenario("Mine", "SRKW", (first, Change("PS", harvest=0)))
    ]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,SRKW,PS,,-1,", "outside 0 to 100"),
        ("a,SRKW,PS,,,", "harvest is missing"),
        ("a,SRKW,,,0,", "needs a stock"),
        ("a,SRKW,PS,,0,births:1", "unknown vital rate 'births'"),
        ("a,SRKW,PS,,0,\na,NRKW,FL,,0,", "earlier row gives it the population SRKW"),
        ("a,SRKW,PS,,0,\na,SRKW,PS,,1,", "duplicate"),
    ],
)
def test_a_bad_row_is_refused(tmp_path, rows, cause):
    with pytest.raises(InputError, match=f"scenarios.csv, row .*{cause}"):
        read_scenarios(opened(tmp_path, HEAD + rows + "\n"))


def test_check_names_unknown_stocks_and_broken_conditions(tmp_path):
    problems = []
    check(opened(tmp_path, HEAD + "a,SRKW,Yukon,,0,\nb,SRKW,FEPS,,0,\nb,SRKW,PS,,0,\n"), problems)
    assert "unknown stock" in problems[0].message and "condition 1" in problems[1].message


def test_check_warns_of_a_scenario_for_whales_that_are_not_there(tmp_path):
    problems = []
    check(opened(tmp_path, HEAD + "a,SRWK,PS,,0,\n"), problems)
    assert [(x.warning, "no population SRWK" in x.message) for x in problems] == [(True, True)]
