"""The tallies by age and by pod that the whale-by-whale analysis reads, and its exclusions."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from rkw.errors import InputError
from rkw.individuals import tallies
from rkw.individuals.stages import AGE_CLASSES, SEXES, age_class
from rkw.individuals.tallies import WhaleTallies
from rkw.inputs.census.rates_table import MAX_WHALES, YEAR
from rkw.inputs.census.stage_tallies import yearly_moves
from rkw.inputs.files import find_file
from rkw.inputs.folder import DataFolder
from rkw.inputs.tables.names import POPULATION, respell, rows_of
from rkw.inputs.tables.problems import FileProblems, Problem, collecting, gathering
from rkw.inputs.tables.table import Column, empty_table, read_table
from rkw.inputs.tables.years import year_gaps

TALLY_FILES = ("age_tallies.csv", "pod_tallies.csv", "living.csv")
AGE_TALLIES, POD_TALLIES, LIVING = TALLY_FILES
EXCLUSIONS = "exclusions.csv"
YEAR_END_COUNTS = "year_end_counts.csv"

_REMAKE = "make the tallies again from the registry with `rkw update`"
_SEX_WORDS = dict(zip(("female", "male", "unknown", *SEXES), SEXES * 2, strict=True))
_KEY_COLUMNS = {
    "year": YEAR,
    "pod": Column("pod"),
    "sex": Column("sex", choices=_SEX_WORDS),
    "age": Column("age", "integer", least=0, most=500),
    "age_from": Column("age_from", "integer", least=0, most=500),
}
#: Each file's key and its counts.
_LAYOUTS = {
    AGE_TALLIES: (tallies.AGE_KEY, tallies.AGE_COUNTS),
    POD_TALLIES: (tallies.POD_KEY, tallies.POD_COUNTS),
    LIVING: (tallies.LIVING_KEY, ["whales"]),
    YEAR_END_COUNTS: (["year"], ["whales"]),
}
#: Counts that together cannot exceed another.
_PARTS = (
    (["survivors", "deaths_left_out"], "at_risk"),
    (["could_calve"], "at_risk"),
    (["calved", "calved_next_year"], "could_calve"),
    (["calved"], "births"),
)
_LEFT_OUT = ("fecundity", "death")
_EXCLUSION_COLUMNS = (
    POPULATION,
    Column("whale", aliases=("id", "animal")),
    Column("leave_out", choices=_LEFT_OUT),
    Column("reason", required=False),
)


def _read_counts(folder: Path, name: str, problems: list[Problem] | None = None) -> pd.DataFrame:
    """One of a folder's files of counts, for every population. Empty if there is no such file."""
    key, counts = _LAYOUTS[name]
    columns = [
        POPULATION,
        *(_KEY_COLUMNS[part] for part in key),
        *(Column(count, "integer", least=0, most=MAX_WHALES) for count in counts),
    ]
    if not (path := find_file(folder, name)):
        return empty_table(columns)
    with gathering(problems) as found:
        table = respell(read_table(path, columns, key=("population", *key), problems=found))
        if name != LIVING:
            found += year_gaps(table, found, "add them" if name == YEAR_END_COUNTS else _REMAKE)
        found += _impossible_rows(table)
    return table


def _impossible_rows(table: pd.DataFrame) -> list[Problem]:
    faults = {}
    for parts, whole in _PARTS:
        if whole in table:
            held = [part for part in parts if part in table]
            too_many = table[held].sum(axis="columns") > table[whole]
            faults[f"more {' and '.join(held)} than {whole}"] = too_many
    if "age_from" in table:
        classes = ", ".join(map(str, AGE_CLASSES))
        faults[f"age_from is not one of {classes}"] = ~table["age_from"].isin(AGE_CLASSES)
    file = table.attrs["file"]
    return [Problem(file, row, text) for text, bad in faults.items() for row in table.index[bad]]


def _disagreements(ages: pd.DataFrame, pods: pd.DataFrame, living: pd.DataFrame) -> list[Problem]:
    """The three files count the same whales, so their totals by class must match."""

    def totals(table: pd.DataFrame, counts: Sequence[str], *pod: str) -> pd.DataFrame:
        table = table.assign(population=table["population"].str.casefold())
        if "age" in table:
            table = table.assign(age_from=age_class(table["age"]))
        return table.groupby(["population", "year", "sex", "age_from", *pod])[list(counts)].sum()

    alive = totals(living.rename(columns={"whales": "survivors"}), ["survivors"], "pod")
    survivors, classes = totals(pods, ["survivors"], "pod"), ["sex", "age_from", "pod"]
    listed = survivors.index.droplevel(classes).isin(alive.index.droplevel(classes))
    by_age, by_pod = (totals(table, tallies.AGE_COUNTS) for table in (ages, pods))
    gaps = {
        AGE_TALLIES: by_age.sub(by_pod, fill_value=0),
        LIVING: alive.sub(survivors[listed], fill_value=0),
    }
    return [
        Problem(file, None, f"does not match {POD_TALLIES} in {wrong.index[0][1]}; {_REMAKE}")
        for file, gap in gaps.items()
        if len(wrong := gap[gap.ne(0).any(axis="columns")])
    ]


def _stored(folder: DataFolder) -> dict[str, pd.DataFrame]:
    paths = {file: folder.own_file(file) or folder.path / file for file in TALLY_FILES}
    return {file: _read_counts(path.parent, file) for file, path in paths.items()}


def held_tallies(folder: DataFolder, name: str) -> dict[str, pd.DataFrame]:
    """A population's rows of each of `TALLY_FILES`, as they are stored."""
    return {file: rows_of(table, name) for file, table in _stored(folder).items()}


def read_age_tallies(folder: Path) -> pd.DataFrame:
    """A folder's counts by population, year, sex and age. Empty if it has none."""
    return _read_counts(folder, AGE_TALLIES)


def read_year_end_counts(folder: DataFolder, population: str) -> pd.Series:
    """A population's published counts of whales, by year. Empty if there are none.

    Parameters
    ----------
    folder
        The data folder. If it has no `year_end_counts.csv`, the bundled one is read.
    population
        Its name.
    """
    rows = rows_of(_read_counts(folder.file(YEAR_END_COUNTS).parent, YEAR_END_COUNTS), population)
    return rows.set_index("year")["whales"].sort_index()


def read_exclusions(path: Path, problems: list[Problem] | None = None) -> pd.DataFrame:
    """The whales whose fecundity or death the models leave out."""
    key = ("population", "whale", "leave_out")
    return read_table(path, _EXCLUSION_COLUMNS, key=key, problems=problems)


def _tally(
    whales: pd.DataFrame, name: str, first_year: int, last_year: int, exclusions_path: Path
) -> WhaleTallies:
    listed = rows_of(read_exclusions(exclusions_path), name)
    no_fecundity, no_death = (listed["whale"][listed["leave_out"] == x] for x in _LEFT_OUT)
    return tallies.tally_whales(whales, name, first_year, last_year, no_fecundity, no_death)


def read_whale_tallies(folder: DataFolder) -> dict[str, WhaleTallies]:
    """The tallies of each population that has them, by name.

    Where the folder keeps a registry they are counted afresh, under the present exclusions.

    Parameters
    ----------
    folder
        The data folder.

    Examples
    --------
    >>> from rkw.inputs import open_folder
    >>> int(read_whale_tallies(open_folder())["SRKW"].counts[2011])
    89
    """
    tables = _stored(folder)
    if problems := _disagreements(*tables.values()):
        raise FileProblems(*problems)
    found = {}
    for name in folder.population_names:
        ages, pods, living = (
            rows_of(table, name).drop(columns="population").sort_values(_LAYOUTS[file][0])
            for file, table in tables.items()
        )
        if registry := folder.registry(name):
            years = registry.first_year, registry.last_year
            found[name] = _tally(registry.whales, name, *years, folder.file(EXCLUSIONS))
        elif len(pods):
            moves = yearly_moves(folder.stage_tallies(name))
            found[name] = WhaleTallies(name, ages, pods, living, moves=moves)
    return found


def tally_tables(
    whales: pd.DataFrame, name: str, first_year: int, last_year: int, exclusions_path: Path
) -> dict[str, pd.DataFrame]:
    """A population's rows of each of `TALLY_FILES`, counted from its registry."""
    made = _tally(whales, name, first_year, last_year, exclusions_path)
    return {
        file: table.assign(population=name)[["population", *table.columns]]
        for file, table in zip(TALLY_FILES, (made.ages, made.pods, made.living), strict=True)
    }


def _unknown_whales(exclusions: pd.DataFrame, folder: DataFolder) -> list[Problem]:
    """A warning for each excluded whale that its population's kept registry does not list."""
    found = []
    with suppress(InputError):  # a faulty registry is reported by its own check
        for name in folder.population_names:
            if registry := folder.registry(name):
                known = set(registry.records["id"].map(tallies.plain_id))
                found += [
                    Problem(exclusions.attrs["file"], row, f"{x} is not in the registry", True)
                    for row, x in rows_of(exclusions, name)["whale"].items()
                    if tallies.plain_id(x) not in known
                ]
    return found


def check_whale_tallies(folder: Path, problems: list[Problem]) -> None:
    """Add what is wrong with a folder's tallies, counts and exclusions to `problems`."""
    found: list[Problem] = []
    tables = {}
    for name in (*_LAYOUTS, EXCLUSIONS):
        with collecting(found):
            if name != EXCLUSIONS:
                tables[name] = _read_counts(folder, name, found)
            elif path := find_file(folder, name):
                listed = read_exclusions(path, found)
                found += _unknown_whales(listed, DataFolder(folder))
    if all(problem.warning for problem in found):
        found += _disagreements(*(tables[name] for name in TALLY_FILES))
    problems += found
