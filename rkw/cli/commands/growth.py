"""`rkw growth`."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rkw.cli.options import WINDOW, Commands, add_command, chosen_population
from rkw.cli.output import note, print_json, print_table
from rkw.errors import InputError

if TYPE_CHECKING:
    from rkw.matrix import EigenAnalysis


def _report(
    args: argparse.Namespace, result: "EigenAnalysis", stages: Sequence[str], more: dict[str, Any]
) -> None:
    for text in result.notes:
        note(text)
    keys = {
        "lambda": result.growth_rate,
        "stable_stage": result.stable_stage,
        "damping_time": result.damping_time(),
        "stages": stages,
        "reproductive_value": result.reproductive_value,
    }
    if args.json:
        print_json(keys | more)
        return
    rows: list[tuple[str, object]] = [("λ", result.growth_rate)]
    if "lambda_interval" in more:
        rows += [
            ("95% interval, resampling years", "{:.4f} to {:.4f}".format(*more["lambda_interval"]))
        ]
    print_table([*rows, ("Damping time, years", f"{result.damping_time():.1f}")])
    by_stage = zip(stages, result.stable_stage, result.reproductive_value, strict=True)
    print_table(by_stage, ("Stage", "Stable share", "Reproductive value"))


def _of_matrix(args: argparse.Namespace) -> None:
    from rkw.inputs.matrix import read_matrix
    from rkw.matrix import analyse

    if given := [flag for flag in WINDOW if getattr(args, flag) is not None]:
        raise InputError(f"--matrix analyses a file, so --{given[0]} does not apply")
    matrix, stages = read_matrix(args.matrix)
    result = analyse(matrix)
    _report(args, result, stages, {"elasticities": result.elasticity})
    if not args.json:
        rows = [(stage, *row) for stage, row in zip(stages, result.elasticity, strict=True)]
        print_table(rows, ("Elasticity", *stages))


def _of_population(args: argparse.Namespace) -> None:
    from rkw.matrix import PARAMETERS, STAGES, analyse, bootstrap_growth, rate_elasticities
    from rkw.matrix.rates import periods
    from rkw.matrix.stochastic import interval

    whales = chosen_population(args)
    periods(whales.start, whales.end)  # refuses a window that is too short
    result, elasticities = analyse(whales.matrix), rate_elasticities(whales.parameters)
    resampled = bootstrap_growth(whales.rates, whales.female_share, seed=args.seed)
    if not args.json:
        print(f"{whales.title}, at the mean rates of {whales.start}-{whales.end}\n")
    more = {
        "elasticities": dict(zip(PARAMETERS, elasticities + 0.0, strict=True)),
        "lambda_interval": interval(resampled),
        "vital_rates": dict(zip(PARAMETERS, whales.parameters, strict=True)),
        "population": whales.name,
        "start": whales.start,
        "end": whales.end,
        "census": whales.census,
    }
    _report(args, result, STAGES, more)
    if not args.json:
        rows = zip(PARAMETERS, whales.parameters, elasticities + 0.0, strict=True)
        print_table(rows, ("Vital rate", "Mean", "Elasticity"))


def run(args: argparse.Namespace) -> None:
    (_of_population if args.matrix is None else _of_matrix)(args)


def register(commands: Commands) -> None:
    summary = "analyse the matrix of a population, or any square matrix"
    parser = add_command(commands, "growth", summary, run, *WINDOW, "seed", "json")
    parser.add_argument(
        "--matrix",
        type=Path,
        metavar="FILE",
        help="a projection matrix as CSV, TSV or xlsx, with or without labels",
    )
