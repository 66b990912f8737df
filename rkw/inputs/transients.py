"""The files of the agent-based model: `transients/` in a data folder."""

import re
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import pandas as pd

from rkw.bundle import DEFAULT_DATA
from rkw.errors import InputError
from rkw.inputs.folder import DataFolder
from rkw.inputs.saving import finish_saving, save
from rkw.inputs.tables.names import spellings
from rkw.inputs.tables.problems import FileProblems, Problem, collecting, gathering
from rkw.inputs.tables.table import Column, read_table
from rkw.inputs.tables.writing import csv_text
from rkw.transients.calibration import Target
from rkw.transients.community import EVENT_KINDS, Event, Species
from rkw.transients.experiments import Experiment
from rkw.transients.parameters import Biology, Demography, fault, parameter_names
from rkw.transients.setup import CALIBRATED, KEY, STATUSES, WEST_COAST, Setup

SUBFOLDER = "transients"
STORED = DEFAULT_DATA / SUBFOLDER / "stored"  # results, so never a user's to replace
_MOST_AGES, _MOST_SPECIES = 200, 100
_STATUS = Column("status", choices=STATUSES)
_NOTE = Column("note", required=False)
_VALUE = (Column("parameter"), Column("value", "number"), _STATUS, _NOTE)
_PLACE = (Column("community", blank=True), Column("species", blank=True))
_CHANCES = ("female_survival", "male_survival", "conception")

_COLUMNS: dict[str, Sequence[Column]] = {
    "whales": _VALUE,
    "prey": (Column("species"), *_VALUE),
    "communities": (Column("community"), _PLACE[1], *_VALUE),
    "targets": (*_PLACE, *_VALUE),
    "demography": (
        Column("age", "integer", least=0, most=_MOST_AGES),
        *(Column(name, "number", least=0, most=1) for name in _CHANCES),
        _STATUS,
    ),
    "events": (
        *(Column("community"), Column("species"), Column("kind", choices=EVENT_KINDS)),
        *(Column(name, "integer", least=0) for name in ("first_year", "last_year")),
        *(Column("value", "number"), _STATUS, _NOTE),
    ),
}
_PARAMETER_FILES = ("whales", "prey", "communities")


def _read(folder: DataFolder, name: str, problems: list[Problem], **options: Any) -> pd.DataFrame:
    finish_saving(folder.path / SUBFOLDER)
    path = folder.file(f"{SUBFOLDER}/{name}.csv")
    key = [c.name for c in _COLUMNS[name] if c.name in (*KEY, "age") and name != "events"]
    return read_table(path, _COLUMNS[name], key=key, problems=problems, **options)


def _values(folder: DataFolder, name: str, problems: list[Problem]) -> pd.DataFrame:
    """A file of named values, with each name in its proper spelling and each value in range."""
    table = _read(folder, name, problems)
    file = table.attrs["file"]
    table = table.reindex(columns=[*KEY, "value", "status", "note"])
    for column in ("community", "species", "note"):
        table[column] = table[column].astype("str").fillna("")
    for row, (species, parameter, value) in table[["species", "parameter", "value"]].iterrows():
        kind = Target if name == "targets" else Species if species else Biology
        known = parameter_names(kind)
        if (proper := re.sub(r"[\s-]+", "_", parameter.casefold())) in known:
            table.loc[row, "parameter"] = proper
            message = fault(kind, proper, value)
        else:
            near = get_close_matches(parameter[:100], known, 1)
            message = f"unknown parameter {parameter!r}" + "".join(
                f"; was {x} meant?" for x in near
            )
        if message:
            problems.append(Problem(file, row, f"{species}: {message}" if species else message))
    return table.assign(file=file)


def _respell(table: pd.DataFrame, column: str, names: Sequence[str]) -> pd.Series:
    """Give a column's names the letter case of the known ones, and mark those that are known."""
    proper = table[column].str.casefold().map(spellings(["", *names]))
    table[column] = proper.fillna(table[column])
    return proper.notna()


def _check_names(table: pd.DataFrame, known: pd.DataFrame, problems: list[Problem]) -> None:
    """Every species and community that a table names must be among the parameters."""
    general = known[known["community"] == ""]
    for column, names, place in [
        ("species", general["species"].unique(), "prey.csv"),
        ("community", [WEST_COAST, *known["community"].unique()], "communities.csv"),
    ]:
        for row, item in table[~_respell(table, column, names)].iterrows():
            problems.append(Problem(item["file"], row, f"{item[column]!r} is not in {place}"))


def _parameters(folder: DataFolder, problems: list[Problem]) -> pd.DataFrame:
    table = pd.concat([_values(folder, name, problems) for name in _PARAMETER_FILES])
    _check_names(table, table, problems)
    for row, item in table[table["community"] == WEST_COAST].iterrows():
        problems.append(Problem(item["file"], row, f"{WEST_COAST} is prey.csv itself; edit that"))
    for row, item in table[table.duplicated(KEY)].iterrows():
        problems.append(Problem(item["file"], row, f"{item['parameter']} is given twice"))
    if table["species"].nunique() > _MOST_SPECIES + 1:
        problems.append(Problem("prey.csv", None, f"has over the limit of {_MOST_SPECIES} species"))
    return table


def _demography(folder: DataFolder, problems: list[Problem]) -> pd.DataFrame:
    before = len(problems)
    table = _read(folder, "demography", problems).sort_values("age")
    lacking = set(range(int(table["age"].max()) + 1 if len(table) else 1)) - set(table["age"])
    if lacking and all(problem.warning for problem in problems[before:]):
        message = f"has no row for age {min(lacking)}; ages must run from 0 without a gap"
        problems.append(Problem(table.attrs["file"], None, message))
    return table


def _events(
    folder: DataFolder, parameters: pd.DataFrame, problems: list[Problem]
) -> dict[str, tuple[Event, ...]]:
    table = _read(folder, "events", problems)
    table["file"] = table.attrs["file"]
    _check_names(table, parameters, problems)
    events: dict[str, tuple[Event, ...]] = {}
    for row, item in table.iterrows():
        try:
            event = Event(*item[["species", "kind", "first_year", "last_year", "value"]])
            events[item["community"]] = (*events.get(item["community"], ()), event)
        except InputError as error:
            problems.append(Problem(item["file"], row, str(error)))
    return events


def read_transients(folder: DataFolder) -> Setup:
    """The parameters of the transient killer whale model (Mock and Testa 2007).

    Parameters
    ----------
    folder
        A data folder. A file that its `transients/` lacks is the default one.

    Returns
    -------
    rkw.transients.Setup
        Its `model` method gives the whales with one community of prey.

    Examples
    --------
    >>> from rkw.inputs import open_folder
    >>> [species.name for species in read_transients(open_folder()).model("three-prey").prey]
    ['Harbour seal', 'Steller sea lion', 'Gray whale']
    """
    with gathering() as problems:
        parameters = _parameters(folder, problems)
        ages = _demography(folder, problems)
        events = _events(folder, parameters, problems)
    demography = Demography(*(ages[name].to_numpy() for name in _CHANCES))
    setup = Setup(parameters.drop(columns="file").reset_index(drop=True), demography, events)
    faults: dict[str, str] = {}
    for community in reversed(setup.communities):  # a fault in a general value is told once
        try:
            setup.model(community)
        except InputError as error:
            faults.setdefault(str(error), "" if community == WEST_COAST else f"{community}: ")
    if faults:
        raise FileProblems(*(Problem(SUBFOLDER, None, at + text) for text, at in faults.items()))
    return setup


def stored_experiment(name: str) -> Experiment:
    """A stored run of one of the transient model's experiments, with the default parameters.

    Parameters
    ----------
    name
        As for `rkw.transients.published_design`.

    Returns
    -------
    rkw.transients.Experiment
        Its table alone. `data/transients/README.md` gives the command that made it.

    Examples
    --------
    >>> len(stored_experiment("single-prey").table)
    10
    """
    files = {path.stem: path for path in sorted(STORED.glob("*.csv"))}
    if name not in files:
        raise InputError(f"there is no stored experiment {name!r}; choose from {', '.join(files)}")
    return Experiment({}, pd.read_csv(files[name]))


def read_targets(folder: DataFolder, setup: Setup) -> pd.DataFrame:
    """What the calibration aims for, with the columns of `Setup.parameters`."""
    with gathering() as problems:
        table = _values(folder, "targets", problems)
        _check_names(table, setup.parameters, problems)
    return table.drop(columns="file")


def demography_is_calibrated(folder: DataFolder) -> bool:
    """Whether a calibration may replace the demography: no row of it is marked otherwise."""
    with gathering() as problems:
        return bool((_demography(folder, problems)["status"] == CALIBRATED).all())


def save_calibration(folder: DataFolder, setup: Setup, demography: bool) -> Path | None:
    """Write new values into a folder's files, and return where the old files are kept."""
    values = setup.parameters.set_index(KEY)["value"]
    tables = {}
    with gathering() as problems:
        for name in _PARAMETER_FILES:
            rows = _values(folder, name, problems)
            _check_names(rows, setup.parameters, problems)
            table = _read(folder, name, problems, others=True)  # with any columns of the user's
            new = values.loc[pd.MultiIndex.from_frame(rows[KEY])].to_numpy()
            if (new != table["value"]).any():
                tables[name] = table.assign(value=new)
    if demography:
        table = pd.DataFrame(vars(setup.demography)).assign(status=CALIBRATED)
        tables["demography"] = table.rename_axis("age").reset_index()
    (folder.path / SUBFOLDER).mkdir(exist_ok=True)
    return save(folder.path / SUBFOLDER, {f"{n}.csv": csv_text(t) for n, t in tables.items()})


def check(folder: DataFolder, problems: list[Problem]) -> None:
    """Add the errors in a folder's files for the model, if it has any such files."""
    if (folder.path / SUBFOLDER).is_dir():
        with collecting(problems):
            read_targets(folder, read_transients(folder))
