"""Every problem in a data folder or a census file, at once."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from rkw.errors import InputError
from rkw.inputs import files, life_table, prey, salmon, scenarios, settings, transients
from rkw.inputs.census.headings import CensusOptions
from rkw.inputs.census.rates_table import read_rates
from rkw.inputs.census.records import census_kind, read_census
from rkw.inputs.census.registry import read_registries
from rkw.inputs.census.stage_tallies import read_stage_tallies, tally_registry
from rkw.inputs.folder import DataFolder, open_folder
from rkw.inputs.tables.names import spellings
from rkw.inputs.tables.problems import Problem, collecting, in_order
from rkw.inputs.whale_tallies import check_whale_tallies

_SETTINGS: dict[str, Callable[..., pd.DataFrame]] = {
    files.POPULATIONS: settings.read_settings,
    files.RECOVERY_TARGETS: settings.read_targets,
    files.STAGE_COUNTS: settings.read_stage_counts,
}
_WHALE_FILES: dict[str, Callable[..., object]] = {
    files.RATES_TABLE: read_rates,
    files.STAGE_TALLIES: read_stage_tallies,
    files.REGISTRY: read_registries,
    **_SETTINGS,
}


def find_problems(
    path: Path | str | None = None, options: CensusOptions | None = None
) -> list[Problem]:
    """The errors and warnings of a data folder or a census file.

    Parameters
    ----------
    path
        A data folder or a census file; the bundled folder by default.
    options
        How to read a census file that leaves a doubt.

    Returns
    -------
    The problems, by file and row. Empty if there are none.

    Examples
    --------
    >>> find_problems()
    []
    """
    problems: list[Problem] = []
    with collecting(problems):
        if path is not None and Path(path).is_file():
            read_census(path, problems, options)
        else:
            _check_folder(open_folder(path), problems)
    return in_order(problems)


def _check_folder(folder: DataFolder, problems: list[Problem]) -> None:
    for name, read in _WHALE_FILES.items():
        with collecting(problems):
            if path := folder.own_file(name):
                read(path, problems)
    if all(problem.warning for problem in problems):
        with collecting(problems):
            _check_populations(folder, problems)
        problems += _unread_files(folder)
    for check in (salmon.check, prey.read_fall_index, scenarios.check, transients.check):
        with collecting(problems):
            check(folder, problems)
    check_whale_tallies(folder.path, problems)
    problems += life_table.check_life_table(folder)


def _check_populations(folder: DataFolder, problems: list[Problem]) -> None:
    """What only shows when the files are taken together."""
    folder.population_name()
    tallied = 0
    for name in folder.population_names:
        with collecting(problems, warning=True):  # another window may do
            folder.populations(only=name)
        if registry := folder.registry(name):
            tallied += 1
            counts = ["counted", "living", "births", "females"]
            kept, made = (
                tallies.set_index(["year", "stage"])[counts].sort_index()
                for tallies in (folder.stage_tallies(name), tally_registry(registry))
            )
            if not np.allclose(kept, made, atol=0.01):
                message = f"{name} does not match its tallies; give this file to `rkw update`"
                problems.append(Problem(files.REGISTRY, None, message, warning=True))
    if (path := folder.own_file(files.REGISTRY)) and len(read_registries(path)) > tallied:
        message = "holds whales that have no tallies; give this file to `rkw update`"
        problems.append(Problem(path.name, None, message, warning=True))
    known = spellings([*folder.population_names, *open_folder().population_names])
    for file, read in _SETTINGS.items():
        table = read(folder.file(file))
        problems += [
            Problem(table.attrs["file"], row, f"{name} has no rates or tallies", warning=True)
            for row, name in table["population"].items()
            if name.casefold() not in known
        ]


def _unread_files(folder: DataFolder) -> Iterator[Problem]:
    """A census dropped into the folder under another name would be passed over in silence."""
    read = {folder.own_file(name) for name in _WHALE_FILES}
    for path in sorted(folder.path.iterdir()):
        if path.suffix.casefold() in files.TABLE_SUFFIXES and path not in read:
            with suppress(InputError):
                message = f"this {census_kind(path)} is not read from here"
                yield Problem(path.name, None, f"{message}; `rkw update` takes it in", warning=True)
