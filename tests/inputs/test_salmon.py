import pytest

from rkw.bundle import DEFAULT_DATA
from rkw.errors import InputError
from rkw.inputs import open_folder
from rkw.inputs.salmon import check, read_salmon
from rkw.salmon import Key
from tests.salmon.cases import folder_with

HEAD = "year,species,stock,measure,value\n"
STOCKS = "species,stock,measure,hypotheses,parts\n"


def read(path, series=None, **files):
    folder_with(path, **files)
    if series is not None:
        (path / "salmon.csv").write_text(series, encoding="utf-8")
    return read_salmon(open_folder(path))


def test_the_default_data_hold_only_the_printed_series():
    salmon = read_salmon()
    assert set(salmon.catalogue()["origin"]) == {"printed"}
    run, ocean, rate = (salmon.series(*key) for key in salmon.held if key.stock == "FALL")
    assert (1 - run / ocean).tolist() == pytest.approx(rate.tolist(), abs=1e-8)


def test_a_file_as_a_spreadsheet_saves_it(tmp_path):
    messy = (
        "\ufeffChinook returns\n\nValue;Stock;Year;Measure;Species\n"
        "1.234,5; ps ;2001;Terminal run;CHINOOK\n0,25;PS;2001;Harvest Rate;Chinook salmon\n"
        "NA;PS;2002;terminal_run;chinook\n980;Ps;2000;terminal_run;chinook\n"
    )
    salmon = read(tmp_path, messy)
    assert salmon.held[Key("PS")].to_dict() == {2000: 980, 2001: 1234.5}
    assert salmon.held[Key("PS")].index.is_monotonic_increasing
    assert salmon.series("PS", "harvest_rate").to_dict() == {2001: 0.25}


def test_printed_series_are_screened_beside_fetched_ones_which_come_first(tmp_path):
    printed = (DEFAULT_DATA / "salmon.csv").read_text()
    salmon = read(tmp_path, HEAD + "2000,chinook,FE,terminal_run,5\n", salmon_printed=printed)
    origins = [(key.stock, salmon.origin(*key)) for key in salmon.abundances()]
    assert origins == [("FE", "supplied"), ("FALL", "printed"), ("FALL", "printed")]
    assert salmon.series("FE").to_dict() == {2000: 5}  # never spliced


def test_a_folder_without_salmon_gets_the_printed_series_and_a_note(tmp_path):
    salmon = read(tmp_path)
    assert len(salmon.abundances()) == 3 and "printed ones are used" in salmon.notes[0]


def test_catch_by_age_gives_terminal_run_equivalents(tmp_path):
    catch = (
        "year,stock,age,ocean_catch,maturation_rate,terminal_run\n"
        "2000,klm,3,100,0.25,75\n2000,KLM,4,50,1,150\n"
    )
    salmon = read(tmp_path, HEAD + "2000,chinook,KLM,harvest_rate,0.9\n", indicator_catch=catch)
    assert salmon.series("KLM", "harvest_rate").to_dict() == {2000: 0.25}
    assert salmon.indicator_runs["KLM"].to_dict() == {2000: 225}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2000,chinook,PS,terminal_run,-5", "row 2.*below 0"),
        ("2000,chinook,PS,harvest_rate,35", "row 2.*share from 0 to 1, not 35"),
        ("2000,chinok,PS,terminal_run,5", "not one of chinook, chum"),
        ("2000,chinook,PS,escapement,5", "not one of terminal_run"),
        ("2000,chinook,PS,terminal_run,5\n2000,Chinook,ps,terminal_run,6", "duplicate of row 2"),
        ("\n".join(f"2000,chinook,S{i},terminal_run,5" for i in range(1001)), "limit of 1,000"),
    ],
    ids=["negative", "percent", "species", "measure", "duplicate", "limit"],
)
def test_a_bad_series_is_refused(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, HEAD + rows + "\n")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("chinook,A,terminal_run,1a,", "write hypotheses as"),
        ("chinook,A,terminal_run,,B + C\nchinook,B,terminal_run,,a", "inside itself"),
        ("chinook,A,terminal_run,,B + b", "listed twice"),
    ],
)
def test_a_bad_stock_table_is_refused(tmp_path, rows, cause):
    with pytest.raises(InputError, match=f"stocks.csv, row 2.*{cause}"):
        read(tmp_path, stocks=STOCKS + rows + "\n")


def test_check_lists_errors_and_warns_of_a_constant_series(tmp_path):
    rows = "".join(f"{year},chinook,PS,terminal_run,5\n" for year in (2000, 2001))
    (folder_with(tmp_path) / "salmon.csv").write_text(HEAD + rows + "x,chinook,PS,terminal_run,1\n")
    problems = []
    check(open_folder(tmp_path), problems)
    assert [(problem.row, problem.warning) for problem in problems] == [(4, False), (None, True)]
