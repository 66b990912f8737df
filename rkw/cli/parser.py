"""Every command and its flags. Nothing slow is imported until a command runs."""

import argparse
from pathlib import Path

from rkw import __version__
from rkw.cli import flags
from rkw.cli.flags import DATA, JSON, MEASURES, METHODS, RECORD, SEED, WINDOW, Flag, flag

_STRUCTURES = ("reverting", "drifting", "reverting-crowded", "drifting-crowded")
_CHANGED = "the data folder to change; a new one starts from the default data"
_COMMANDS: dict[str, tuple[str, str, list[Flag], str | None]] = {}


def _command(
    name: str, run: str, summary: str, shared: list[Flag], *own: Flag, epilog: str | None = None
) -> None:
    """Declare a command. `run` names its module in `rkw.cli.commands`, and the function there."""
    _COMMANDS[name] = run, summary, [*shared, *own], epilog


def make_parser() -> argparse.ArgumentParser:
    about = "Demography and viability of resident killer whales."
    parser = argparse.ArgumentParser(prog="rkw", description=about)
    parser.add_argument("--version", action="version", version=f"rkw {__version__}")
    add = parser.add_subparsers(title="commands", metavar="COMMAND", required=True).add_parser
    for name, (run, summary, own, epilog) in _COMMANDS.items():
        about = f"{summary[0].upper()}{summary[1:]}."
        command = add(name, help=summary, description=about, epilog=epilog, allow_abbrev=False)
        command.set_defaults(run=run)
        flags.add_all(command, *own)
    return parser


_command(
    "build",
    "build:run",
    "run the chapters, and build the website and the PDF",
    [*WINDOW, SEED, flags.replicates()],
    flag("--out DIR", "where to put html/, report.pdf and results/", Path, Path("_build")),
    flag("--quick", "few replicates, for a first look"),
    flag(
        "--notice TEXT",
        "plain text to show on every page and on the PDF's cover, such as 'Draft'",
        default="",
    ),
    flag("--strict", "treat any warning as a failure"),
)
_command(
    "status",
    "status:run",
    "say what the latest census found, and how the forecast moved",
    [*RECORD, flags.replicates(), SEED, JSON],
    flag("--out DIR", "also write a brief: status.html and status.pdf", Path),
)
_command(
    "forecast",
    "forecast:run_forecast",
    "forecast from the last census, whale by whale",
    [*RECORD, flags.years(100), flags.replicates(), SEED, JSON],
    flag("--model", "one structure, in place of the four together", _STRUCTURES),
    flag("--harvest X", "scale today's ocean harvest rate; 0 closes the fishery", float),
    flag(
        "--reach SHARE",
        "with --harvest: how much of the forgone catch reaches the whales",
        float,
        1.0,
    ),
    flag("--inbreeding B", "what if: lethal equivalents; 3.24 has been published", float, 0.0),
    flag("--births FACTOR", "what if: a lasting factor on every chance of calving", float, 1.0),
    flag("--deaths FACTOR", "what if: a lasting factor on every chance of dying", float, 1.0),
    flag("--female-share SHARE", "what if: the share of calves that are female", float),
    flags.catastrophe("what if: "),
    flag("--stock CODE", "with --harvest: the salmon to use"),
    flag("--measure", "with --harvest: what the whales respond to", MEASURES, MEASURES[0]),
)
_command(
    "hindcast",
    "forecast:run_hindcast",
    "score the forecast, and its rivals, on the years that have passed",
    [*RECORD, flags.replicates(4_000), SEED, JSON],
    flag(
        "--first YEAR",
        "first origin (default: the record's 20th year, or its middle if that is earlier)",
        int,
    ),
    flags.years(10, "longest horizon"),
)
_command(
    "update",
    "census:run_update",
    "take a registry, an age-count table or a rates table into a data folder",
    [JSON, *flags.CENSUS_FILE],
    flag("--data DIR", _CHANGED, Path, required=True),
    flag("--dry-run", "say what would change; write nothing"),
    flag("--tallies-only", "keep no copy of the registry in the folder"),
)
_command(
    "rates",
    "census:run_rates",
    "print yearly vital rates from a registry, an age-count table or a rates table",
    [DATA, JSON, *flags.CENSUS_FILE],
)
_command(
    "init",
    "folder:run_init",
    "copy the default data folder, for editing",
    [],
    flag("folder DIR", "where to put it", Path),
)
_command(
    "check",
    "folder:run_check",
    "list every problem in a data folder or a census file",
    [DATA, JSON, flags.READING],
    flag("path FILE", "a census file or a data folder", Path, nargs="?"),
)
_command(
    "fetch",
    "fetch:run",
    "download the public registry and salmon series into a data folder",
    [JSON],
    flag("--data DIR", _CHANGED, Path),
    flag("--latest", "take the newest registry, which has no checksum"),
    flag("--registry-only", "leave out the salmon files"),
    flag("--list", "show the sources and their terms; download nothing"),
    flag("--mirror URL", "a server that holds OWNER/REPOSITORY/COMMIT/PATH"),
)
_command(
    "fall-index",
    "fetch:run_fall_index",
    "estimate the fall Chinook run and its harvest rate after 2010",
    [DATA],
    flag("--out FILE", "write them to this file", Path),
    epilog="Needs a folder that `rkw fetch` has filled. Prints the rows of fall_index.csv.",
)
_command(
    "growth",
    "growth:run",
    "analyse the matrix of a population, or any square matrix",
    [*WINDOW, SEED, JSON],
    flag(
        "--matrix FILE",
        "a projection matrix as CSV, TSV or xlsx, or as R, Matlab or Python write it; "
        "several files, such as U and F, are added",
        Path,
        nargs="+",
    ),
    flag("--sheet NAME", "the sheet or matrix to take from a file of several"),
)
_command(
    "pva",
    "pva:run",
    "simulate the risk of extinction",
    [*WINDOW, *flags.FUTURES, SEED, JSON],
    flag("--uncertainty", "carry the sampling error of the rates, by resampling the years"),
    flags.catastrophe(),
    flag("--ceiling N", "the most whales there can be", flags.whole_number(1, 10**12)),
)
_command(
    "interactions",
    "interactions:run",
    "regress every vital rate on every salmon series and lag",
    [*WINDOW, JSON, *flags.SALMON],
    flag("--stock S", "screen only this stock; may be repeated", action="append"),
    flag("--measure", "screen only this measure", MEASURES),
    flag("--species SPECIES", "the species to screen, such as chum", str.casefold, "chinook"),
    epilog="Prints CSV with a row for every fit, significant or not, for every population unless "
    "one is named. A slope is in logits a fish. q-values are over the rows printed.",
)
_command(
    "scenario",
    "scenario:run",
    "growth and risk if the ocean harvest of Chinook changed",
    [*WINDOW, *flags.FUTURES, SEED, JSON],
    flag("--stock S", "a Chinook stock, such as FALL", action="append"),
    flag(
        "--measure",
        "the abundance that the whales respond to (default: terminal_run)",
        MEASURES,
        action="append",
    ),
    flags.one_of(
        flag(
            "--harvest X",
            "multiply harvest rates by X: 0 closes the fishery",
            float,
            action="append",
        ),
        flag("--target λ", "find the harvest that gives this λ", float),
    ),
    flag(
        "--link [STOCK:]RATE:LAG",
        "a link to use, such as female1_fecundity:2; may be repeated (default: see --select)",
        action="append",
    ),
    flag(
        "--select",
        "pooled gives all stages one slope for survival and one for fecundity, and is the "
        "default for one stock under the standard method; the others keep the links with "
        "p < 0.05 under that method, which is biased",
        ("pooled", *METHODS, "either"),
    ),
    flag("--name NAME", "run this entry of scenarios.csv"),
    flag("--list", "give λ for each entry of scenarios.csv, or say why not"),
    *flags.SALMON,
    epilog="Example: rkw scenario --stock FALL --harvest 0. For several stocks, repeat --stock, "
    "and give --measure and --harvest once for all or once for each.",
)
_command(
    "project",
    "project:run",
    "project the living whales one by one, as Ward et al. (2013) do",
    [DATA, flags.POPULATION, flags.END, flags.CENSUS, SEED, flags.replicates(), JSON],
    flags.years(30),
    flag(
        "--chinook N",
        "mean run in fish: 1200000, say (default: rates with no salmon term)",
        flags.fish,
    ),
    flag("--start YEAR", "first year (default: 1979)", int),
    flag("--stock STOCK", "whose terminal run is meant", default="FALL"),
    flag(
        "--method",
        "fecundity and sex ratio as in Ward et al. (2013), or corrected",
        METHODS,
        "report",
    ),
    flag("--pool", "fit with the other populations that have tallies"),
)
_command(
    "life-table",
    "life_table:run",
    "life table and growth from survival and fecundity by age",
    [*WINDOW, JSON],
    flag(
        "--schedule FILE",
        "your own table of age, female_survival, male_survival and fecundity; or of age, lx and mx",
        Path,
    ),
    flag("--sheet NAME", "the sheet to take from a workbook"),
    flag(
        "--female-share SHARE",
        "share of calves that are female (default: 0.5, or as the tallies show)",
        float,
    ),
    flag(
        "--csv",
        "print the whole life table of one sex, or the schedule as --schedule reads it",
        ("female", "male", "schedule"),
    ),
    epilog="With no flags, the schedule is that of Olesiuk et al. (1990) for 1973-87. Any of "
    "--population, --start, --end or --census registry estimates one from the tallies by age.",
)
_command(
    "transients",
    "transients:run",
    "agent-based model of transient killer whales and their prey",
    [DATA, SEED, JSON],
    flags.years(None, "years in a run (default: 200; in an experiment, as many as the report ran)"),
    flags.one_of(
        flag(
            "--community NAME",
            "single-prey (the default), as-written, three-prey, west-coast, or one of your own",
        ),
        flag(
            "--experiment",
            "run one of the report's experiments, or as-written or famine, which follow them up",
            tuple(flags.EXPERIMENTS),
        ),
        flag("--calibrate", "work out the calibrated parameters again, and list those that change"),
    ),
    flag(
        "--replicates N",
        "runs of each setting of an experiment (default: 5) or a calibration (2)",
        flags.whole_number(1, 1_000),
    ),
    flag(
        "--set NAME=NUMBER",
        "change a parameter of the whales or of all prey, such as encounter_rate=6e-6",
        flags.setting,
        [],
        action="append",
    ),
    flag("--csv", "print every year or run as CSV"),
    flag("--save", "write the calibration to the --data folder"),
    epilog="The parameters are in transients/ in the data folder. Those that Mock and Testa (2007) "
    "did not print are calibrated or assumed, and each is marked.",
)
