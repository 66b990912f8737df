"""The flags that commands share."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from rkw.cli.output import note
from rkw.limits import DEFAULT_REPLICATES, DEFAULT_SEED, MAX_REPLICATES, MAX_YEARS

if TYPE_CHECKING:
    from rkw.population import Population

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """An argument type for a whole number within limits."""

    def parse(text: str) -> int:
        try:
            if least <= int(text) <= most:
                return int(text)
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(
            f"must be a whole number from {least:,} to {most:,}, not {text!r}"
        )

    return parse


_FLAGS: dict[str, dict[str, Any]] = {
    "data": {"type": Path, "metavar": "DIR", "help": "data folder (default: the bundled data)"},
    "population": {"metavar": "NAME", "help": "SRKW, NRKW, or a name in the data folder"},
    "start": {"type": int, "metavar": "YEAR", "help": "first year of the window (default: 1987)"},
    "end": {"type": int, "metavar": "YEAR", "help": "last year of the window (default: 2011)"},
    "census": {
        "choices": ["report", "registry"],
        "help": "source of the rates (default: the rates table if it covers the window)",
    },
    "seed": {
        "type": whole_number(0, 2**63 - 1),
        "default": DEFAULT_SEED,
        "metavar": "N",
        "help": "random seed (default: %(default)s)",
    },
    "replicates": {
        "type": whole_number(1, MAX_REPLICATES),
        "default": DEFAULT_REPLICATES,
        "metavar": "N",
        "help": "number of simulated futures (default: %(default)s)",
    },
    "years": {
        "type": whole_number(1, MAX_YEARS),
        "default": 100,
        "metavar": "N",
        "help": "years to project (default: %(default)s)",
    },
    "draws": {
        "choices": ["binomial", "poisson"],
        "default": "binomial",
        "help": "how survivors are drawn; poisson gives the published risks (default: %(default)s)",
    },
    "json": {"action": "store_true", "help": "print JSON in place of a table"},
}

#: The flags that choose a population and its window.
WINDOW = ("data", "population", "start", "end", "census")


def add_command(
    commands: Commands,
    name: str,
    summary: str,
    run: Callable[[argparse.Namespace], int | None],
    *flags: str,
    **defaults: object,
) -> argparse.ArgumentParser:
    """Register a command with some of the shared flags. Keywords replace their defaults."""
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    for flag in flags:
        parser.add_argument(f"--{flag}", **_FLAGS[flag])
    parser.set_defaults(run=run, **defaults)
    return parser


def chosen_population(args: argparse.Namespace) -> "Population":
    """The population that the `WINDOW` flags name. Its notes go to standard error."""
    from rkw.inputs import open_folder

    population = open_folder(args.data).population(
        args.population, args.start, args.end, args.census
    )
    for text in population.notes:
        note(text)
    return population
