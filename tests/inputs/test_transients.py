import shutil

import pandas as pd
import pytest

from rkw.bundle import DEFAULT_DATA
from rkw.errors import InputError
from rkw.inputs import open_folder
from rkw.inputs.check import find_problems
from rkw.inputs.transients import read_transients, save_calibration


@pytest.fixture
def mine(tmp_path):
    shutil.copy(DEFAULT_DATA / "vital_rates.csv", tmp_path)
    shutil.copytree(DEFAULT_DATA / "transients", tmp_path / "transients")
    return tmp_path


def edit(folder, name, old, new):
    path = folder / "transients" / f"{name}.csv"
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def append(folder, name, row):
    with (folder / "transients" / f"{name}.csv").open("a", encoding="utf-8") as file:
        file.write(row + "\n")


def test_a_community_overrides_only_what_it_lists(folder):
    setup = read_transients(folder)
    coast = {species.name: species for species in setup.model("West-Coast").prey}
    [seal] = setup.model().prey
    assert (coast[seal.name].start, seal.start) == (102_657, 1_400_000)
    assert seal.birth_max == coast[seal.name].birth_max
    assert [event.kind for event in setup.model("three-prey").events] == ["capacity", "harvest"]
    with pytest.raises(InputError, match="no community 'arctic'; choose from single-prey"):
        setup.model("arctic")


def test_a_user_can_add_a_community_in_any_letter_case(mine):
    append(mine, "communities", "Otters,SEA OTTER,Start,500,assumed,")
    append(mine, "communities", "otters,,Gut capacity,0.06,assumed,")
    append(mine, "events", "OTTERS,sea otter,Harvest,1,2,10,assumed,")
    model = read_transients(open_folder(mine)).model("otters")
    assert [(species.name, species.start) for species in model.prey] == [("Sea otter", 500)]
    assert (model.biology.gut_capacity, model.events[0].species) == (0.06, "Sea otter")


def test_files_saved_by_a_european_spreadsheet_give_the_same_model(folder, mine):
    for path in (mine / "transients").glob("*.csv"):
        table = pd.read_csv(path).rename(columns=str.upper).iloc[:, ::-1]
        table.to_csv(path, sep=";", decimal=",", index=False, encoding="utf-16")
    ours, theirs = (read_transients(f).model("three-prey") for f in (folder, open_folder(mine)))
    assert (theirs.biology, theirs.events) == (ours.biology, ours.events)
    assert [vars(s) for s in theirs.prey] == [pytest.approx(vars(s)) for s in ours.prey]
    assert theirs.demography.conception == pytest.approx(ours.demography.conception)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("whales", "birth_mass,182", "birth_mas,182", "row 12: unknown .* was birth_mass meant"),
        ("whales", "prey_digestion,0.85", "prey_digestion,85", "from 0.01 to 1, not 85"),
        ("whales", "founders,50,printed", "founders,50,guess", "not one of printed, calibrated"),
        ("whales", "founders,50", "# founders,50", "unknown parameter"),
        ("whales", "census_day,243", "Birth mass,182", "birth_mass is given twice"),
        ("whales", "starvation_threshold,0.7", "starvation_threshold,0.9", "must be below"),
        ("prey", "Sea otter,start,18000", "Sea oter,start,18000", "no value of .* for Sea ot"),
        ("communities", "single-prey,Harbour", "single-prey,Harbor", "'Harbor seal' is not in"),
        ("communities", "single-prey,", "west-coast,", "west-coast is prey.csv itself"),
        ("demography", "\n7,", "\n150,", "no row for age 7"),
        ("events", "three-prey,Gray", "four-prey,Gray", "'four-prey' is not in communities"),
        ("events", "Gray whale", "Sea otter", "Sea otter, which is not among the prey"),
        ("events", "400,409", "409,400", "row 3: an event cannot run"),
    ],
)
def test_a_fault_is_named(mine, name, old, new, message):
    edit(mine, name, old, new)
    with pytest.raises(InputError, match=message):
        read_transients(open_folder(mine))


def test_check_lists_faults_in_several_files_at_once(mine):
    edit(mine, "whales", "prey_digestion,0.85", "prey_digestion,85")
    edit(mine, "events", "400,409", "409,400")
    assert [problem.file for problem in find_problems(mine)] == ["events.csv", "whales.csv"]


def test_saving_changes_only_values_and_keeps_the_old_file(mine):
    edit(mine, "prey", "status,note", "status,note,mine")
    edit(mine, "prey", "Stated as just under this", "=1+1,checked")
    before = (mine / "transients/prey.csv").read_bytes()
    folder = open_folder(mine)
    setup = read_transients(folder).recalibrated("", "Harbour seal", adult_mass=99)
    kept = save_calibration(folder, setup, demography=False)
    assert [path.read_bytes() for path in kept.iterdir()] == [before]
    pd.testing.assert_frame_equal(read_transients(folder).parameters, setup.parameters)
    assert "'=1+1,checked" in (mine / "transients/prey.csv").read_text(encoding="utf-8")
