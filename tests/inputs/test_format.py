"""A data folder, once written, opens in every later version."""

import shutil
from pathlib import Path

import pytest

import rkw.inputs
from rkw.errors import InputError
from rkw.inputs import files, find_problems, open_folder, read_salmon, read_whale_tallies
from rkw.matrix import growth

FORMAT_1 = Path(__file__).parent / "format_1"


def test_a_folder_of_format_1_opens_and_gives_the_same_results():
    folder = open_folder(FORMAT_1)
    tabled, tallied = (folder.population("SIM", 2001, 2012, c) for c in ("report", "registry"))
    assert growth(tabled.parameters) == pytest.approx(1.001934, abs=1e-6)
    assert growth(tallied.parameters) == pytest.approx(1.003860, abs=1e-6)
    assert tabled.stage_counts.tolist() == [1, 6, 5, 4, 2, 4, 3]
    assert tallied.stage_counts.tolist() == [1, 6, 4, 4, 4, 6, 3]
    assert (tabled.title, tabled.quasi_extinction) == ("Simulated whales", 10)
    assert tabled.recovery_targets[0].whales == 50
    assert len(folder.registry().whales) == 40
    assert read_whale_tallies(folder)["SIM"].counts[2012] == 28
    assert len(read_salmon(folder).series("RIVER", "terminal_run")) == 12
    assert [problem for problem in find_problems(FORMAT_1) if not problem.warning] == []


def test_the_current_format_has_a_fixture(folder):
    fixture = FORMAT_1.with_name(f"format_{files.FORMAT_VERSION}")
    assert (fixture / files.FORMAT).read_text() == folder.file(files.FORMAT).read_text()


@pytest.mark.parametrize(
    ("text", "message"), [("rkw data format 2", "upgrade rkw"), ("version one", "should read")]
)
def test_a_later_or_unreadable_format_is_refused(tmp_path, text, message):
    later = shutil.copytree(FORMAT_1, tmp_path / "later")
    (later / files.FORMAT).write_text(text)
    with pytest.raises(InputError, match=message):
        open_folder(later)


def test_every_public_name_loads_and_no_other_does():
    assert [getattr(rkw.inputs, name).__name__ for name in rkw.inputs.__all__] == rkw.inputs.__all__
    with pytest.raises(AttributeError, match="no attribute 'read_table'"):
        _ = rkw.inputs.read_table
