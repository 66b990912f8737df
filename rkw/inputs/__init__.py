"""Data folders, and the readers that take users' files as they are really saved."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from rkw.inputs.folder import DataFolder, open_folder

if TYPE_CHECKING:
    from rkw.inputs.census.headings import CensusOptions
    from rkw.inputs.census.records import CensusRecords, read_census
    from rkw.inputs.census.registry import Registry
    from rkw.inputs.census.stage_tallies import yearly_counts
    from rkw.inputs.check import find_problems
    from rkw.inputs.life_table import (
        read_captures,
        read_life_history,
        read_population_ages,
        read_tallied_schedule,
    )
    from rkw.inputs.prey import own_salmon, read_prey
    from rkw.inputs.recent import as_reported, latest_years, moving_windows, window_if_held
    from rkw.inputs.record import past_windows, read_record
    from rkw.inputs.salmon import read_salmon
    from rkw.inputs.saving import init_folder
    from rkw.inputs.scenarios import read_scenarios
    from rkw.inputs.schedule_file import read_schedule
    from rkw.inputs.tables.problems import Problem
    from rkw.inputs.transients import read_transients, stored_experiment
    from rkw.inputs.update.intake import Update, update_folder
    from rkw.inputs.whale_tallies import read_whale_tallies, read_year_end_counts

# A reader imports its model, which is slow. So each module loads when one of its names is used.
_NAMES = {
    "census.headings": "CensusOptions",
    "census.records": "CensusRecords read_census",
    "census.registry": "Registry",
    "census.stage_tallies": "yearly_counts",
    "check": "find_problems",
    "life_table": "read_captures read_life_history read_population_ages read_tallied_schedule",
    "prey": "own_salmon read_prey",
    "recent": "as_reported latest_years moving_windows window_if_held",
    "record": "past_windows read_record",
    "salmon": "read_salmon",
    "saving": "init_folder",
    "scenarios": "read_scenarios",
    "schedule_file": "read_schedule",
    "tables.problems": "Problem",
    "transients": "read_transients stored_experiment",
    "update.intake": "Update update_folder",
    "whale_tallies": "read_whale_tallies read_year_end_counts",
}
_MODULE = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = sorted(["DataFolder", "open_folder", *_MODULE])


def __getattr__(name: str) -> Any:
    if name not in _MODULE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE[name]}"), name)
