"""The names of populations, which match whatever their letter case."""

from collections.abc import Iterable

import pandas as pd

from rkw.inputs.problems import Problem
from rkw.inputs.table import Column

POPULATION = Column("population", aliases=("pop", "population name", "community"))
#: In a file given to `rkw update`, a flag may name the population instead.
OPTIONAL_POPULATION = Column("population", aliases=POPULATION.aliases, required=False)


def spellings(names: Iterable[str]) -> dict[str, str]:
    """The first spelling of each name, by its case-folded form."""
    first: dict[str, str] = {}
    for name in names:
        first.setdefault(name.casefold(), name)
    return first


def respell(table: pd.DataFrame, known: Iterable[str] = ()) -> pd.DataFrame:
    """The table with one spelling for each population: the `known` one, else its first."""
    names = table["population"]
    first = spellings([*known, *names.dropna().unique()])
    return table.assign(population=names.str.casefold().map(first).astype("str"))


def rows_of(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """The rows of one population."""
    return table[table["population"].str.casefold() == name.casefold()]


def unnamed_rows(table: pd.DataFrame) -> list[Problem]:
    """An error for each row that names no population, in a table whose other rows do."""
    blank = table["population"].isna()
    rows = [] if blank.all() else table.index[blank]
    return [Problem(table.attrs["file"], row, "population is missing") for row in rows]
