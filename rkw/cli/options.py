"""What the shared flags choose: a population and its years, salmon, and how to read a file."""

import argparse
from collections.abc import Iterable
from typing import Any

from rkw.cli.output import note
from rkw.inputs import CensusOptions, DataFolder, open_folder
from rkw.inputs.census.window import ENDS_EARLY, SOURCES
from rkw.inputs.salmon import read_salmon
from rkw.population import Population
from rkw.salmon import Salmon
from rkw.salmon.harvest import with_ocean_proxy

WINDOW = ("data", "population", "start", "end", "census")
RUN = ("years", "replicates", "seed")


def values(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Some flags' values by name, to pass on as keywords."""
    return {name: getattr(args, name) for name in names}


def window_flags(args: argparse.Namespace) -> list[str]:
    """Which were given, of the flags that choose a population and its window."""
    return [name for name in WINDOW if getattr(args, name) is not None]


def chosen_population(args: argparse.Namespace) -> Population:
    """The population that the flags name. Its notes go to standard error."""

    folder = open_folder(args.data)
    population = folder.population(args.population, args.start, args.end, args.census)
    note_window(folder, population.name, population.end, population.census, population.notes)
    return population


def note_window(
    folder: DataFolder, name: str, end: int, census: str = "registry", notes: Iterable[str] = ()
) -> None:
    """Pass on the notes of a result, and say how to use any years that follow its window."""

    note(*(text for text in notes if not text.startswith(ENDS_EARLY)))  # said below, with the flags
    lasts = {source: int(rates.index[-1]) for source, rates in folder.yearly_rates(name).items()}
    source = max(lasts, key=lambda source: (lasts[source], source == census), default=None)
    if source and lasts[source] > end:
        flags = f"--end {lasts[source]}" + f" --census {source}" * (source != census)
        note(
            f"{ENDS_EARLY} {end}, but {name} has data to {lasts[source]} in the "
            f"{SOURCES[source]}. To use the later years, add {flags}."
        )


def reading_options(args: argparse.Namespace) -> CensusOptions:
    """What the flags say of how to read a census file."""

    return CensusOptions(
        columns=dict(args.column or ()),
        ignore=tuple(args.ignore_column or ()),
        female=args.female,
        male=args.male,
        unknown_births=args.unknown_births,
        unlisted_mothers=args.unlisted_mothers,
        sheet=args.sheet,
    )


def chosen_salmon(args: argparse.Namespace, folder: DataFolder) -> Salmon:
    """Any series of the folder, as the flags ask for them. Their notes go to standard error."""

    salmon = as_flagged(args, read_salmon(folder))
    note(*salmon.notes)
    return salmon


def as_flagged(args: argparse.Namespace, salmon: Salmon) -> Salmon:
    """The series under `--printed` and `--ocean-proxy`."""

    salmon = salmon.printed_only() if args.printed else salmon
    return with_ocean_proxy(salmon) if args.ocean_proxy else salmon
