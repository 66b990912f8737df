"""The files of the age-structured model: `life_table/` in a data folder, and its tallies."""

import dataclasses
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd

from rkw.errors import InputError
from rkw.inputs.census.window import check_window, choose_window
from rkw.inputs.folder import DataFolder
from rkw.inputs.schedule_file import age_gaps, faulty_rows
from rkw.inputs.tables.names import POPULATION, rows_of, spellings
from rkw.inputs.tables.problems import FileProblems, Problem, collecting, gathering, in_order
from rkw.inputs.tables.table import Column, read_table
from rkw.inputs.whale_tallies import read_age_tallies
from rkw.lifetable.captures import CaptureRecord, captures_by_age, fill_censuses
from rkw.lifetable.estimates import maturation
from rkw.lifetable.history import CLASSES, Constants, LifeHistory
from rkw.lifetable.lotka import positive_growth_rate
from rkw.lifetable.schedule import FIRST_AGE, MAX_AGE_CLASSES, MAX_FECUNDITY, SEXES
from rkw.lifetable.tallied import TalliedSchedule, tallied_schedule

SUBFOLDER = "life_table"
_MOST = 10**7  # whales, or whale-years
_SEX = {"female": "female", "F": "female", "male": "male", "M": "male"}


def _number(name: str, most: float = _MOST, **options: Any) -> Column:
    return Column(name, "number", **{"least": 0, "most": most, **options})


_AGE, _FIRST, _LAST = (_number(n, MAX_AGE_CLASSES - 0.5) for n in ("age", "first_age", "last_age"))
_YEAR = Column("year", "year")

#: Each file's columns, and those that tell its rows apart.
_FILES: dict[str, tuple[Sequence[Column], Sequence[str]]] = {
    "mortality": (
        (
            Column("class", choices=(*CLASSES["female"], "male", "male_of_unknown_age")),
            *(_FIRST, _LAST, _number("at_risk", least=0.01), _number("deaths")),
        ),
        ("class", "first_age"),
    ),
    "maturity": (
        (
            *(Column("sex", choices=_SEX), _AGE),
            *(_number("whales", least=0.01, blank=True), _number("mature", blank=True)),
            _number("assumed_share", 1, required=False),
        ),
        ("sex", "age"),
    ),
    "early_fecundity": ((_AGE, _number("daughters", MAX_FECUNDITY / 2)), ("age",)),
    "calving": ((Column("pods"), _number("female_years", least=1), _number("calves")), ("pods",)),
    "birth_months": ((Column("month", "integer", least=1, most=12), _number("births")), ("month",)),
    "constants": (
        (Column("name", choices=[f.name for f in dataclasses.fields(Constants)]), _number("value")),
        ("name",),
    ),
    "captures": (
        (
            *(POPULATION, _YEAR, Column("size")),
            Column("sex", choices=_SEX | {"unknown": "unknown", "U": "unknown"}),
            _number("whales"),
        ),
        (),
    ),
    "size_classes": ((Column("size"), Column("sex", choices=_SEX), _FIRST, _LAST), ("size", "sex")),
    "censuses": (
        (
            *(POPULATION, _YEAR, _number("whales", least=1, blank=True)),
            *(_number(f"pods_{when}_year", least=1, required=False) for when in ("last", "this")),
        ),
        ("population", "year"),
    ),
}
_CAPTURE_FILES = ("captures", "size_classes", "censuses")


def _row_faults(name: str, table: pd.DataFrame) -> Iterator[Problem]:
    """What no single cell shows."""
    for column in {"first_age", "last_age", "age"} & set(table) if name != "maturity" else ():
        odd = table[column] % 1 != FIRST_AGE
        yield from faulty_rows(table, odd, f"{column} must be an age at a count: 0.5, 1.5, …")
    for part, whole in (
        ("first_age", "last_age"),
        ("deaths", "at_risk"),
        ("mature", "whales"),
        ("calves", "female_years"),
    ):
        if part in table:
            yield from faulty_rows(table, table[part] > table[whole], f"{part} is above {whole}")
    if name == "maturity":
        unknown = _mature_share(table).isna()
        yield from faulty_rows(table, unknown, "give whales and mature, or an assumed_share")
    if name == "early_fecundity":
        yield from age_gaps(table.sort_values("age"))


def _mature_share(table: pd.DataFrame) -> pd.Series:
    return (table["mature"] / table["whales"]).fillna(table["assumed_share"])


def _read(folder: DataFolder, names: Sequence[str]) -> dict[str, pd.DataFrame]:
    """The named files, with all their errors raised together."""
    tables = {}
    with gathering() as found:
        for name in names:
            (columns, key), own = _FILES[name], list[Problem]()
            with collecting(own):
                path = folder.file(f"{SUBFOLDER}/{name}.csv")
                table = tables[name] = read_table(path, columns, key=key, problems=own)
                if not own and table.empty and name not in _CAPTURE_FILES:
                    own.append(Problem(path.name, None, "has no rows"))
                if all(problem.warning for problem in own):
                    own += _row_faults(name, table)
            found += [dataclasses.replace(p, file=f"{SUBFOLDER}/{Path(p.file).name}") for p in own]
    return tables


@contextmanager
def _blame(table: pd.DataFrame, about: str = "") -> Iterator[None]:
    """Name the file behind a model's complaint."""
    try:
        yield
    except InputError as error:
        file = f"{SUBFOLDER}/{table.attrs['file']}"
        raise FileProblems(Problem(file, None, f"{about}{error}")) from None


def read_life_history(folder: DataFolder) -> LifeHistory:
    """The counts and curves of Olesiuk et al. (1990). A folder's own files replace the bundled.

    Parameters
    ----------
    folder
        From `open_folder`.

    Returns
    -------
    LifeHistory
        Its `schedule()` gives survival and fecundity by age.

    Examples
    --------
    >>> from rkw.inputs import open_folder
    >>> round(read_life_history(open_folder()).first_birth_age, 2)
    14.91
    """
    tables = _read(folder, [name for name in _FILES if name not in _CAPTURE_FILES])
    with _blame(tables["constants"]):
        values = tables["constants"].set_index("name")["value"].to_dict()
        if lacking := [f.name for f in dataclasses.fields(Constants) if f.name not in values]:
            raise InputError(f"has no row for {', '.join(lacking)}")
        constants = Constants(**values)
    maturity = tables["maturity"].assign(share=_mature_share).set_index("age").sort_index()
    mature_share = {sex: maturity.loc[maturity["sex"] == sex, "share"] for sex in SEXES}
    for sex in SEXES:
        with _blame(tables["maturity"], f"for {sex}s, "):
            maturation(mature_share[sex])
    with _blame(tables["birth_months"]):
        if not tables["birth_months"]["births"].any():
            raise InputError("has no births")
    history = LifeHistory(
        mortality=tables["mortality"].reset_index(drop=True),
        mature_share=mature_share,
        early_fecundity=tables["early_fecundity"].set_index("age")["daughters"].sort_index(),
        calving=tables["calving"].set_index("pods"),
        birth_months=tables["birth_months"].set_index("month")["births"],
        constants=constants,
    )
    with _blame(tables["mortality"]):
        positive_growth_rate(history.schedule())
    return history


def read_captures(folder: DataFolder) -> dict[str, CaptureRecord]:
    """The live captures and first censuses of each population that had captures.

    Parameters
    ----------
    folder
        From `open_folder`.

    Returns
    -------
    dict
        A record for `rkw.lifetable.capture_cost`, by the population's code.
    """
    captures, sizes, censuses = _read(folder, _CAPTURE_FILES).values()
    for table in (captures, sizes):
        table["size"] = table["size"].str.casefold()
    records = {}
    for name in spellings([*censuses["population"], *captures["population"]]).values():
        with _blame(censuses, f"for {name}, "):
            counts, taken = rows_of(censuses, name).set_index("year"), rows_of(captures, name)
            if len(counts) < 2:
                raise InputError("there are fewer than two censuses; is the name misspelt?")
            if len(taken):
                records[name] = CaptureRecord(taken, sizes, fill_censuses(counts))
    return records


def read_population_ages(folder: DataFolder, name: str) -> pd.DataFrame:
    """One population's tallies by year, sex and age.

    Parameters
    ----------
    folder
        From `open_folder`.
    name
        The population's code, such as ``"SRKW"``.

    Returns
    -------
    pandas.DataFrame
        Its rows of `age_tallies.csv`. Empty if the folder has none.
    """
    return rows_of(read_age_tallies(folder.path), name)


def read_tallied_schedule(
    folder: DataFolder, name: str | None = None, start: int | None = None, end: int | None = None
) -> TalliedSchedule:
    """A population's schedule from its tallies by age.

    Parameters
    ----------
    folder
        From `open_folder`.
    name
        The population's code, or None for the first.
    start, end
        The first and last year of the window: 1987 and 2011 by default.

    Returns
    -------
    TalliedSchedule
        Rates by age group, their `schedule`, and `notes` on any stand-ins.

    Examples
    --------
    >>> from rkw.inputs import open_folder
    >>> tallied = read_tallied_schedule(open_folder(), "SRKW", end=2025)
    >>> tallied.start, tallied.end, len(tallied.schedule.fecundity)
    (1987, 2025, 91)
    """
    check_window(start, end, None)
    name = folder.population_name(name)
    tallies = read_population_ages(folder, name)
    if tallies.empty:
        raise InputError(f"{name} has no tallies by age; `rkw update` makes them from a registry")
    held = range(tallies["year"].min(), tallies["year"].max() + 1)
    window = choose_window(name, {"registry": held}, start, end)
    tallied = tallied_schedule(
        tallies, read_life_history(folder), window.years[0], window.years[-1]
    )
    return dataclasses.replace(tallied, notes=(*window.notes, *tallied.notes))


def check_life_table(folder: DataFolder) -> list[Problem]:
    """The errors in a folder's `life_table/` files."""
    problems: list[Problem] = []
    history = records = None
    with collecting(problems):
        history = read_life_history(folder)
    with collecting(problems):
        records = read_captures(folder)
    for record in records.values() if history and records else ():
        try:
            captures_by_age(record, history.schedule())
        except InputError as error:
            problems.append(Problem(f"{SUBFOLDER}/size_classes.csv", None, str(error)))
    return in_order(problems)
