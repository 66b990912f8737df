"""The files of the age-structured model: `life_table/` in a data folder, and schedule files."""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rkw.errors import InputError
from rkw.inputs.folder import DataFolder
from rkw.inputs.names import POPULATION, rows_of, spellings
from rkw.inputs.problems import FileProblems, Problem, gathering
from rkw.inputs.table import Column, read_table
from rkw.lifetable.captures import CaptureRecord, captures_by_age, fill_censuses
from rkw.lifetable.estimates import maturation
from rkw.lifetable.history import CLASSES, Constants, LifeHistory
from rkw.lifetable.lotka import positive_growth_rate
from rkw.lifetable.schedule import FIRST_AGE, MAX_AGE_CLASSES, MAX_FECUNDITY, SEXES, Schedule

SUBFOLDER = "life_table"
_MOST = 10**7  # whales, or whale-years
_SEX = {"female": "female", "F": "female", "male": "male", "M": "male"}


def _number(name: str, most: float = _MOST, **options: Any) -> Column:
    return Column(name, "number", **{"least": 0, "most": most, **options})


_AGE, _FIRST, _LAST = (_number(n, MAX_AGE_CLASSES - 0.5) for n in ("age", "first_age", "last_age"))
_YEAR = Column("year", "year")

SCHEDULE_COLUMNS = (
    dataclasses.replace(_AGE, aliases=("x",)),
    _number("female_survival", 1, blank=True, aliases=("survival",)),
    _number("male_survival", 1, required=False),
    _number("fecundity", MAX_FECUNDITY, blank=True),
)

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
            *(Column("sex", choices=_SEX | {"unknown": "unknown", "U": "unknown"}),),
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


def read_schedule(
    path: Path | str, female_share: float = 0.5, problems: list[Problem] | None = None
) -> Schedule:
    """A schedule from a table of ``age``, ``female_survival``, ``male_survival``, ``fecundity``.

    Ages run 0.5, 1.5, … or 0, 1, …, without gaps. A sex's cells are empty past its last age.
    Without any ``male_survival``, males survive as females do. Errors are raised together, and
    warnings are added to `problems`.
    """
    with gathering() as found:
        table = read_table(path, SCHEDULE_COLUMNS, key=("age",), problems=found).sort_values("age")
        if all(problem.warning for problem in found):  # a faulty row would show as a gap too
            found += _schedule_faults(table)
    if problems is not None:
        problems += found
    female, male = (table[f"{sex}_survival"].dropna().to_numpy() for sex in SEXES)
    fecundity = table["fecundity"].to_numpy()[: len(female)]
    return Schedule(female, male if len(male) else female, fecundity, female_share)


def _schedule_faults(table: pd.DataFrame) -> Iterator[Problem]:
    file, ages = table.attrs["file"], table["age"]
    if table["female_survival"].isna().all():
        yield Problem(file, None, "has no female_survival at any age")
        return
    if ages.iloc[0] not in (0, FIRST_AGE):
        yield Problem(file, ages.index[0], f"ages must start at 0.5 or 0, not {ages.iloc[0]:g}")
    yield from _gaps(table)
    if table["male_survival"].isna().all():
        yield Problem(file, None, "has no male_survival, so males survive as females do", True)
    for name in ("female_survival", "male_survival"):
        if (row := table[name].last_valid_index()) is None:
            continue
        within = ages <= ages[row]
        for needed in (name, "fecundity") if name == "female_survival" else (name,):
            yield from _where(table, within & table[needed].isna(), f"{needed} is missing")
        if name == "female_survival":
            late = ~within & (table["fecundity"] > 0)
            yield from _where(table, late, "there is fecundity, but no female_survival")
        if table.at[row, name] > 0:
            message = f"nobody outlives age {ages[row]:g}, so its {name} is taken as 0"
            yield Problem(file, row, message, warning=True)


def _gaps(table: pd.DataFrame) -> Iterator[Problem]:
    """Steps other than one year, in a table that is sorted by age."""
    ages = table["age"]
    for row, before, age in zip(ages.index[1:], ages.iloc[:-1], ages.iloc[1:], strict=True):
        if not np.isclose(age - before, 1):
            message = f"ages go from {before:g} to {age:g}; there must be one row for every year"
            yield Problem(table.attrs["file"], row, message)


def _where(table: pd.DataFrame, faulty: pd.Series, message: str) -> Iterator[Problem]:
    for row in table.index[faulty]:
        place = f"at age {table.at[row, 'age']:g}, " if "age" in table else ""
        yield Problem(table.attrs["file"], row, place + message)


def _row_faults(name: str, table: pd.DataFrame) -> Iterator[Problem]:
    """What no single cell shows."""
    for column in {"first_age", "last_age", "age"} & set(table) if name != "maturity" else ():
        odd = table[column] % 1 != FIRST_AGE
        yield from _where(table, odd, f"{column} must be an age at a count: 0.5, 1.5, …")
    for part, whole in (
        ("first_age", "last_age"),
        ("deaths", "at_risk"),
        ("mature", "whales"),
        ("calves", "female_years"),
    ):
        if part in table:
            yield from _where(table, table[part] > table[whole], f"{part} is above {whole}")
    if name == "maturity":
        unknown = _mature_share(table).isna()
        yield from _where(table, unknown, "give whales and mature, or an assumed_share")
    if name == "early_fecundity":
        yield from _gaps(table.sort_values("age"))


def _mature_share(table: pd.DataFrame) -> pd.Series:
    return (table["mature"] / table["whales"]).fillna(table["assumed_share"])


def _read(folder: DataFolder, names: Sequence[str]) -> dict[str, pd.DataFrame]:
    """The named files, with all their errors raised together."""
    tables = {}
    with gathering() as found:
        for name in names:
            (columns, key), own = _FILES[name], list[Problem]()
            try:
                path = folder.file(f"{SUBFOLDER}/{name}.csv")
                table = tables[name] = read_table(path, columns, key=key, problems=own)
                if not own and table.empty and name not in _CAPTURE_FILES:
                    own.append(Problem(path.name, None, "has no rows"))
                if all(problem.warning for problem in own):
                    own += _row_faults(name, table)
            except FileProblems as error:
                own += error.problems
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
    """The live captures and first censuses of each population that had captures."""
    captures, sizes, censuses = _read(folder, _CAPTURE_FILES).values()
    for table in (captures, sizes):
        table["size"] = table["size"].str.casefold()
    records = {}
    for name in spellings(captures["population"]).values():
        with _blame(censuses, f"for {name}, "):
            counts = rows_of(censuses, name).set_index("year")
            if len(counts) < 2:
                raise InputError("there are captures, but fewer than two censuses")
            records[name] = CaptureRecord(rows_of(captures, name), sizes, fill_censuses(counts))
    return records


def check_life_table(folder: DataFolder) -> list[Problem]:
    """The errors in a folder's `life_table/` files."""
    problems: list[Problem] = []

    def attempt(read: Callable[[DataFolder], Any]) -> Any:
        try:
            return read(folder)
        except FileProblems as error:
            problems.extend(error.problems)

    history, records = attempt(read_life_history), attempt(read_captures)
    for record in records.values() if history and records else ():
        try:
            captures_by_age(record, history.schedule())
        except InputError as error:
            problems.append(Problem(f"{SUBFOLDER}/size_classes.csv", None, str(error)))
    return problems
