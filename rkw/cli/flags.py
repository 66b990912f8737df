"""How a flag is declared and its value read, and the flags that commands share."""

import argparse
import math
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from rkw.limits import DEFAULT_REPLICATES, DEFAULT_SEED, MAX_REPLICATES, MAX_YEARS

#: Adds one or more arguments to a parser, or to a group of its arguments.
Flag = Callable[[Any], object]
MEASURES = ("terminal_run", "ocean_abundance")
METHODS = ("report", "standard")
_LONG_RUN = "growth whales whales_sd prey extinct"
_GROUPS = "whales group_size effective_group_size alone extinct"
#: Each experiment on the transients, and the measures that its table shows.
EXPERIMENTS = {
    "single-prey": "growth whales fewest most consumption group_size female_survival lag",
    "encounter-rate": _LONG_RUN,
    "thresholds": f"{_LONG_RUN} calving_rate newborn_mortality",
    "group-size": _GROUPS,
    "meeting": _GROUPS,
    "three-prey": f"{_LONG_RUN} group_size",
    "as-written": f"{_LONG_RUN} newborn_mortality",
    "famine": "before after nadir years_to_nadir extinct",
}


def flag(usage: str, meaning: str, kind: Any = None, default: Any = None, **more: Any) -> Flag:
    """An argument as its usage reads, such as ``--out DIR``.

    `kind` reads the value, or is a tuple of the choices. A flag with no value is a switch.
    """
    name, *values = usage.split()
    if isinstance(kind, tuple):
        more["choices"] = kind
    elif values:
        more |= {"type": kind, "metavar": values[0] if len(values) == 1 else tuple(values)}
    else:
        more["action"], default = "store_true", False
    meaning += " (default: %(default)s)" if default else ""
    return lambda parser: parser.add_argument(name, default=default, help=meaning, **more)


def one_of(*flags: Flag) -> Flag:
    """Flags that exclude one another."""
    return lambda parser: add_all(parser.add_mutually_exclusive_group(), *flags)


def section(title: str, *flags: Flag) -> Flag:
    """Flags that the help lists under a title."""
    return lambda parser: add_all(parser.add_argument_group(title), *flags)


def add_all(parser: Any, *flags: Flag) -> None:
    for add in flags:
        add(parser)


def whole_number(least: int, most: int) -> Callable[[str], int]:
    """A reader of a whole number within limits."""

    def parse(text: str) -> int:
        with suppress(ValueError):
            if least <= int(text) <= most:
                return int(text)
        fault = f"must be a whole number from {least:,} to {most:,}, not {text!r}"
        raise argparse.ArgumentTypeError(fault)

    return parse


def fish(text: str) -> float:
    digits = text.replace(",", "") if re.fullmatch(r"\d{1,3}(,\d{3})+", text) else text
    with suppress(ValueError):
        if 0 <= float(digits) < math.inf:
            return float(digits)
    raise argparse.ArgumentTypeError(f"must be a number of fish, 0 or more, not {text!r}")


def setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    with suppress(ValueError):
        return name.strip(), float(value)
    raise argparse.ArgumentTypeError(f"must read NAME=NUMBER, not {text!r}")


def _named_column(text: str) -> tuple[str, str]:
    name, _, heading = text.partition("=")
    if not heading.strip():
        raise argparse.ArgumentTypeError(f"must be like id=HEADING, not {text!r}")
    return name.strip().casefold().replace("-", "_"), heading


def _age_or_word(text: str) -> int | str:
    return int(text) if text.isdecimal() and len(text) < 9 else text.casefold()


def years(default: int | None, meaning: str = "years to project") -> Flag:
    return flag("--years N", meaning, whole_number(1, MAX_YEARS), default)


def replicates(default: int = DEFAULT_REPLICATES) -> Flag:
    meaning = "number of simulated futures"
    return flag("--replicates N", meaning, whole_number(1, MAX_REPLICATES), default)


def catastrophe(prefix: str = "") -> Flag:
    meaning = "an event with this yearly chance, which kills this share of the whales"
    return flag("--catastrophe CHANCE MORTALITY", prefix + meaning, float, nargs=2)


_SOURCES = ("report", "registry")
DATA = flag("--data DIR", "data folder (default: the bundled data)", Path)
POPULATION = flag("--population NAME", "SRKW, NRKW, or a name in the data folder")
END = flag("--end YEAR", "last year of the window (default: 2011)", int)
CENSUS = flag(
    "--census", "source of the rates (default: the rates table if it covers the window)", _SOURCES
)
SEED = flag("--seed N", "random seed", whole_number(0, 2**63 - 1), DEFAULT_SEED)
JSON = flag("--json", "print JSON in place of a table")
_DRAWS = "how survivors are drawn; poisson gives the published risks"
_START = flag("--start YEAR", "first year of the window (default: 1987)", int)

#: A population and the years of the report's models.
WINDOW = DATA, POPULATION, _START, END, CENSUS
#: The same for the commands about today, which use every year by default.
RECORD = (
    DATA,
    POPULATION,
    flag("--start YEAR", "first census year to use (default: the earliest)", int),
    flag("--end YEAR", "last census year to use (default: the latest)", int),
    flag("--census", "only the registry gives the whales' ages", _SOURCES),
)
FUTURES = flag("--draws", _DRAWS, ("binomial", "poisson"), "binomial"), years(100), replicates()
SALMON = (
    flag("--method", "as published in 2013, or as we recommend", METHODS, "standard"),
    flag("--printed", "use only the series printed in the publications, whatever the folder holds"),
    flag(
        "--ocean-proxy", "let terminal run / (1 - harvest rate) stand for a missing ocean abundance"
    ),
)
READING = section(
    "reading a file that leaves a doubt",
    flag("--sheet NAME", "the sheet of a workbook, by name or number"),
    flag(
        "--column NAME=HEADING",
        "the heading of a registry's id, sex, born, died, mother, pod, status, entered, "
        "departed, exit or last_seen; may be repeated",
        _named_column,
        action="append",
    ),
    flag("--ignore-column HEADING", "a column not to read", action="append"),
    flag("--female CODE", "the code for a female"),
    flag("--male CODE", "the code for a male"),
    flag(
        "--unknown-births omit|AGE",
        "leave out whales with no birth year, or assume this age when first on record",
        _age_or_word,
    ),
    flag("--unlisted-mothers", "take a mother with no row as unknown"),
)
_SURVIVAL = "standard pools a stage's whales; report averages survival over its ages"
CENSUS_FILE = (
    flag("file FILE", "CSV, TSV or xlsx", Path),
    flag("--population NAME", "the population to take from the file, or a name for it"),
    flag("--start YEAR", "first census year (default: from the file)", int),
    flag("--end YEAR", "last census year (default: from the file)", int),
    flag("--method", _SURVIVAL, METHODS, "standard"),
    READING,
)
