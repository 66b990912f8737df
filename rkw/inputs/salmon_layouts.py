"""Salmon tables in other layouts: a column a stock, a column a year, or long under other headings.

Each becomes the long table of `salmon.csv`. Whatever the file does not say is assumed, and noted.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice

import pandas as pd

from rkw.inputs.tables.grid import Grid
from rkw.inputs.tables.numerals import is_blank, quoted
from rkw.inputs.tables.problems import Problem, refuse, some
from rkw.inputs.tables.table import Column, parse_table, plain_name
from rkw.salmon.stocks import CHINOOK, HARVEST_RATE, OCEAN_ABUNDANCE, TERMINAL_RUN, Key

#: Each species' other names, which count only in a column of species: Red River is no sockeye.
SPECIES = {
    "chinook": "tshawytscha|king|ck|cn",
    "chum": "keta|dog|cm",
    "coho": "kisutch|silver|co",
    "sockeye": "nerka|red|sk|sel|ser",
    "pink": "gorbuscha|humpy|pk|pke|pko",
    "steelhead": "mykiss",
}
_MEASURES = {
    HARVEST_RATE: r"(?:ocean )?(?:harvest|exploitation) ?rate|exploitation|er|hr",
    OCEAN_ABUNDANCE: r"(?:ocean|pre ?fishery) ?abundance",
    TERMINAL_RUN: r"terminal ?run(?: ?size)?",
}
#: What may stand for a terminal run, best first.
_RUNS = (
    "value|" + _MEASURES[TERMINAL_RUN],
    r"(?:total )?(?:run ?size|run|returns?)",
    "abundance",
    "escapements?|spawners|esc",
    "counts?|numbers?|fish|total|estimate|index|n",
)
#: The headings of each column that names things, best first.
_NAMING = {
    "year": ("year", "returnyear", "runyear", "calendaryear", "yr", "years", "season", "date"),
    "species": ("species", "speciesname", "spp", "sp", "commonname"),
    "measure": ("measure", "metric", "parameter", "datatype", "quantity"),
    "stock": (
        *("stock", "stockname", "population", "populationname", "river", "stream", "system"),
        *("series", "cuname", "cu", "name", "location", "site", "stockid", "stockcode", "area"),
        "region",
    ),
}
_NO_SERIES = (
    "sd|\\w+ cv|lcl|ucl|lwr|upr|latitude|longitude|unnamed|(?:se|ci|lat|lon|id|age|month|year)$"
)
_FOOTERS = r"totals?|sum|mean|average|avg|median|min|max|sources?|notes?"
_YEAR = re.compile(r"X?((?:18|19|20)\d\d)(?:\.0|[-/]\d\d?[-/]\d\d?)?")
_NUMBER = re.compile(r"[+-]?[.,]?\d[\d.,'’\s]*(?:[eE][+-]?\d+)?%?")


def _says(text: str, pattern: str) -> bool:
    """Whether some whole words of a heading or a cell match."""
    words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).casefold()
    return bool(re.search(rf"\b(?:{pattern})\b", words))


def _species(text: str, nicknames: bool = False) -> str | None:
    found = [name for name in SPECIES if _says(text, name)]
    found = found or [name for name, other in SPECIES.items() if nicknames and _says(text, other)]
    return found[0] if len(found) == 1 else None


def _measure(text: str) -> str | None:
    return next((name for name, pattern in _MEASURES.items() if _says(text, pattern)), None)


def _stock(heading: str) -> str:
    """A heading without the species and measure that it names."""
    named = "|".join([*(f"{name}(?: salmon)?" for name in SPECIES), *_MEASURES.values()])
    rest = re.sub(
        rf"(?<![^\W_])(?:{named.replace(' ', '[ _.]')})(?![^\W_])", "", heading, flags=re.I
    )
    return " ".join(re.sub(r"\(\W*\)", "", rest).strip(" _.,:-").split()) or "All"


def _mostly(pattern: re.Pattern[str], cells: Iterable[str]) -> bool:
    fits = [bool(pattern.fullmatch(cell)) for cell in cells if not is_blank(cell)]
    return sum(fits) > len(fits) / 2


def _listed(texts: Iterable[str]) -> str:
    return some([quoted(text) for text in dict.fromkeys(texts)])


@dataclass(frozen=True)
class _Layout:
    grid: Grid
    header: int
    headings: list[str]
    naming: dict[str, int]
    """The place of the year, species, measure and stock, for those that have a column."""
    numeric: list[int]
    words: list[int]


def _layout(grid: Grid) -> _Layout | None:
    """The first row that heads a column of years, or that holds years itself."""
    rows = list(islice(grid.rows.items(), 5_000))
    for k, (number, headings) in enumerate(rows[:50]):
        if sum(map(bool, headings)) < 2 or headings[0].startswith("#"):
            continue
        following = (cell for _, cells in rows[k + 1 : k + 4] for cell in cells)
        if not any(map(_YEAR.match, [*headings, *following])) and "year" not in map(
            plain_name, headings
        ):
            continue
        below = [cells for _, cells in rows[k + 1 :] if sum(map(bool, cells)) > 1]
        if not below:
            break
        columns = [[x[j] for x in below if j < len(x)] for j in range(len(headings))]
        names = [plain_name(heading.partition("(")[0]) for heading in headings]
        naming = {
            role: names.index(name)
            for role, known in _NAMING.items()
            for name in reversed(known)
            if name in names
        }
        years = [j for j, heading in enumerate(headings) if _YEAR.fullmatch(heading)]
        if len(years) > 1 and len(years) >= sum(map(bool, headings)) / 2:
            naming.pop("year", None)
            numeric = years
        else:
            first = [x[:1] for x in columns]
            dated = [
                j
                for j, x in enumerate(first[:3])
                if _mostly(_YEAR, x) and _mostly(_YEAR, columns[j])
            ]
            if years or not ("year" in naming or dated):
                continue
            year = naming.setdefault("year", dated[0] if dated else 0)
            if first[year] == [headings[year]]:  # merged over two tiers of headings
                continue
            numeric = [
                j
                for j, cells in enumerate(columns)
                if _mostly(_NUMBER, cells) and headings[j] and j not in naming.values()
            ]
        if numeric:
            rest = [j for j in range(len(headings)) if j not in (*numeric, *naming.values())]
            words = [j for j in rest if any(columns[j]) and not _mostly(_NUMBER, columns[j])]
            if "stock" not in naming and words:
                years_seen = columns[naming["year"]] if "year" in naming else []
                if len(set(years_seen)) < len(years_seen) or "year" not in naming:
                    naming["stock"] = words.pop(0)
            return _Layout(grid, number, headings, naming, numeric, words)
    return None


def _values(layout: _Layout) -> list[int]:
    """The columns that hold series. Beside a column of stocks, there is one for each measure."""
    headings, naming = layout.headings, layout.naming
    if "year" not in naming:
        return layout.numeric
    places = [j for j in layout.numeric if not _says(headings[j], _NO_SERIES)]
    places = [j for j in places if j or headings[j] not in ("X", "index")]  # numbers of the rows
    if len(places) < 2 or not naming.keys() & {"stock", "measure"}:
        return places
    if all(_species(headings[j]) for j in places):
        return places
    others = [j for j in places if _measure(headings[j]) in (HARVEST_RATE, OCEAN_ABUNDANCE)]
    rest = [j for j in places if j not in others]
    for pattern in _RUNS:
        if runs := [j for j in rest if _says(headings[j], pattern)]:
            rest = [j for j in runs if re.fullmatch(pattern, headings[j], re.I)] or runs
            break
    if len(rest) > 1:
        doubt = f"any of {_listed(headings[j] for j in rest)} could be the run"
        raise refuse(layout.grid.file, f"{doubt}; head the right column 'value'", layout.header)
    return rest + others


def _parsed(layout: _Layout, values: list[int], problems: list[Problem]) -> pd.DataFrame:
    """The naming columns by role, and the values by their place."""
    grid, headings, naming = layout.grid, layout.headings, layout.naming
    labels = {j: role for role, j in naming.items()}
    first = naming.get("year", naming.get("stock", 0))
    rows = {
        number: cells
        for number, cells in grid.rows.items()
        if number > layout.header
        and cells != headings
        and not re.match(rf"(?:{_FOOTERS})\b", "".join(cells[first : first + 1]), re.I)
        and (sum(map(bool, cells)) > 1 or len(cells[0]) < 12)
    }
    width = max(j for j, heading in enumerate(headings) if heading) + 1
    rows[layout.header] = [labels.get(j, str(j)) for j in range(width)]
    columns = [Column(role, "year" if role == "year" else "text") for role in naming]
    names = {f"column {j + 1}, {quoted(headings[j])}:": j for j in values}
    columns += [Column(x, "number", (str(j),), blank=True, least=0) for x, j in names.items()]
    table = parse_table(replace(grid, rows=rows), layout.header, columns, problems=problems)
    return table.rename(columns=names)


def _above(layout: _Layout, place: int) -> list[str]:
    """The titles over a column, nearest first, and then the name of the sheet."""
    rows = [cells for number, cells in layout.grid.rows.items() if number < layout.header]
    titles = [next(filter(None, cells[place::-1]), "") for cells in reversed(rows)]
    return [*titles, layout.grid.sheet or ""]


def read_layout(grids: Iterable[Grid], problems: list[Problem]) -> pd.DataFrame | None:
    """The long table of the first grid with years and numbers, or None if there is none.

    ``attrs["note"]`` says how it was read.
    """
    found = filter(None, map(_layout, grids))
    layouts = list(islice(found, 1))
    if layouts and layouts[0].grid.sheet is not None and len(layouts := [*layouts, *found]) > 1:
        names = _listed(str(layout.grid.sheet) for layout in layouts)
        raise refuse(layouts[0].grid.file, f"sheets {names} each hold series; keep only one")
    if not layouts or not (values := _values(layout := layouts[0])):
        return None
    file, headings, naming = layout.grid.file, layout.headings, layout.naming
    table = _parsed(layout, values, problems)
    said = [f"{quoted(headings[j])} as the {role}" for role, j in naming.items()]
    table = _in_our_words(table, file, said, problems)

    wide, parts = "year" in naming and "stock" not in naming, []
    assumed: dict[str, list[str]] = {"species is Chinook": [], "measure is the terminal run": []}
    for place in values:
        heading, part = headings[place], table[list(naming)].assign(value=table[place])
        texts = [heading, *_above(layout, place)]
        measures = [_measure(text) for text in texts]
        if part["value"].max() > 1 and not measures[0]:  # a title may speak of other columns
            measures = [x for x in measures if x != HARVEST_RATE and not _says(heading, _RUNS[1])]
        known = {
            "species": (next(filter(None, map(_species, texts)), None), CHINOOK),
            "measure": (next(filter(None, measures), None), TERMINAL_RUN),
        }
        for (role, (stated, usual)), doubtful in zip(known.items(), assumed.values(), strict=True):
            if role not in naming:
                part[role] = stated or usual
                doubtful += [] if stated else [heading]
        if "stock" not in naming:
            part["stock"] = _stock(heading if "year" in naming else "")
        if "year" not in naming:
            part["year"] = int(heading.removeprefix("X")[:4])
        parts.append(part)
    long = pd.concat(parts)[["year", "species", "stock", "measure", "value"]].dropna()
    _refuse_repeats(long, layout, values)

    shown = _listed(headings[j] for j in values)
    said += [f"{shown} as {'stocks' if wide else 'the values' if 'year' in naming else 'years'}"]
    note = f"{file} is read with {'; '.join(said)}."
    keys = long[list(Key._fields)].drop_duplicates().itertuples(index=False)
    note += f" Its series are {_listed(str(Key(*key)) for key in keys) or 'empty'}."
    if unread := [headings[j] for j in (*layout.numeric, *layout.words) if j not in values]:
        note += f" Not read: {_listed(unread)}."
    if guesses := [f"the {what}" for what, doubtful in assumed.items() if doubtful]:
        note += (
            f" Where it does not say, it is assumed that {' and that '.join(guesses)}. A heading "
            "such as 'North chum ocean abundance', or columns species and measure, would say."
        )
    long.attrs.update(file=file, note=note)
    return long


def _in_our_words(
    table: pd.DataFrame, file: str, said: list[str], problems: list[Problem]
) -> pd.DataFrame:
    """The species and measures by their own names. Rows of other measures are left out."""
    if "species" in table:
        names = {text: _species(text, nicknames=True) for text in table["species"].unique()}
        for row, text in table["species"].drop_duplicates().items():
            if names[text] is None:
                message = f"species {quoted(text)} is not one of {', '.join(SPECIES)}"
                problems.append(Problem(file, row, message))
        table = table.assign(species=table["species"].map(names))
    if "measure" in table:
        names = {text: _measure(text) for text in table["measure"].unique()}
        if TERMINAL_RUN not in names.values():
            rest = [text for text in names if not names[text]]
            runs = next(filter(None, ([x for x in rest if _says(x, run)] for run in _RUNS)), [])
            names |= dict.fromkeys(runs, TERMINAL_RUN)
            said += [f"{_listed(runs)} as the terminal run"] * bool(runs)
        if unknown := [text for text in names if not names[text]]:
            if len(unknown) == len(names):
                measures = ", ".join(_MEASURES)
                raise refuse(file, f"measure {_listed(unknown)} is not one of {measures}")
            said.append(f"no rows of {_listed(unknown)}")
        table = table.assign(measure=table["measure"].map(names))
    return table


def _refuse_repeats(long: pd.DataFrame, layout: _Layout, values: list[int]) -> None:
    """Two values for one year of one series cannot be added: one may lie inside the other."""
    key = long[["species", "stock", "measure", "year"]].assign(stock=long["stock"].str.casefold())
    if not (again := key.duplicated().to_numpy()).any():
        return
    second = int(again.argmax())
    first = int((key == key.iloc[second]).all(axis=1).to_numpy().argmax())
    row, other, series = int(long.index[second]), int(long.index[first]), long.iloc[second]
    pairs = zip(layout.headings, layout.grid.rows[row], layout.grid.rows[other], strict=False)
    differing = [x for j, (x, a, b) in enumerate(pairs) if x and a != b and j not in values]
    if row == other:
        advice = "give each of its columns a heading of its own"
    elif differing:
        advice = f"it differs from row {other} in {_listed(differing)}; add such rows up, or give "
        advice += "each series its own name in a column 'stock'"
    else:
        advice = f"it is a duplicate of row {other}"
    message = f"{series['stock']} has a second value for {series['year']}: {advice}"
    raise refuse(layout.grid.file, message, row)
