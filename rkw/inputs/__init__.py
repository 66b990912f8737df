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

__all__ = [
    "CensusOptions",
    "CensusRecords",
    "DataFolder",
    "Problem",
    "Registry",
    "Update",
    "as_reported",
    "find_problems",
    "init_folder",
    "latest_years",
    "moving_windows",
    "open_folder",
    "own_salmon",
    "past_windows",
    "read_captures",
    "read_census",
    "read_life_history",
    "read_population_ages",
    "read_prey",
    "read_record",
    "read_salmon",
    "read_scenarios",
    "read_schedule",
    "read_tallied_schedule",
    "read_transients",
    "read_whale_tallies",
    "read_year_end_counts",
    "stored_experiment",
    "update_folder",
    "window_if_held",
    "yearly_counts",
]

# A reader imports its model, so these are loaded on first use, the lightest first.
_MODULES = (
    *("tables.problems", "saving", "census.registry", "census.stage_tallies", "recent"),
    *("census.records", "salmon", "scenarios", "whale_tallies", "update.intake"),
    *("schedule_file", "life_table", "transients", "prey", "record", "check"),
)


def __getattr__(name: str) -> Any:
    for module in _MODULES if name in __all__ else ():
        if found := getattr(import_module(f"{__name__}.{module}"), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
