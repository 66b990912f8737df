"""`rkw growth`."""

import argparse
import math
from typing import Any

from rkw import matrix
from rkw.cli.options import chosen_population, window_flags
from rkw.cli.output import note, print_json, print_table, window_keys
from rkw.errors import InputError
from rkw.inputs.matrix import read_matrix
from rkw.matrix import PARAMETERS, STAGES


def _or_null(values: Any) -> Any:
    return values if all(map(math.isfinite, values.flat)) else None


def _report(args: argparse.Namespace, result: dict[str, Any], unknown: str) -> None:
    """Print the keys that a matrix and a population share. `unknown` stands for a NaN."""

    def shown(value: float, digits: int = 4) -> str:
        return f"{value:.{digits}f}" if math.isfinite(value) else unknown

    note(*result["notes"])
    vectors = {key: result[key] for key in ("stable_stage", "reproductive_value")}
    if args.json:
        print_json(result | {key: _or_null(values) for key, values in vectors.items()})
        return
    rows: list[tuple[str, object]] = [("λ", result["lambda"])]
    if (ends := result.get("lambda_interval")) is not None:
        rows += [("95% interval, resampling years", "{:.4f} to {:.4f}".format(*ends))]
    print_table([*rows, ("Damping time, years", shown(result["damping_time"], 1))])
    by_stage = zip(result["stages"], *(map(shown, x) for x in vectors.values()), strict=True)
    print_table(by_stage, ("Stage", "Stable share", "Reproductive value"))


def _of_matrix(args: argparse.Namespace) -> None:

    if given := window_flags(args):
        raise InputError(f"--matrix analyses a file, so --{given[0]} does not apply")
    assumed: list[str] = []
    elements, stages = read_matrix(args.matrix, args.sheet, assumed)
    result = matrix.analyse(elements)
    elasticities = _or_null(result.elasticity)
    keys = {
        "lambda": result.growth_rate,
        "stable_stage": result.stable_stage,
        "damping_time": result.damping_time(),
        "stages": stages,
        "reproductive_value": result.reproductive_value,
        "elasticities": elasticities,
        "notes": [*assumed, *result.notes],
    }
    _report(args, keys, "undefined")
    if elasticities is not None and not args.json:
        rows = [(stage, *row) for stage, row in zip(stages, result.elasticity, strict=True)]
        print_table(rows, ("Elasticity", *stages))


def _of_population(args: argparse.Namespace) -> None:

    if args.sheet is not None:
        raise InputError("--sheet needs --matrix FILE")
    whales = chosen_population(args)
    matrix.periods(whales.start, whales.end)  # refuses a window that is too short
    elasticities = matrix.rate_elasticities(whales.parameters)
    run = matrix.long_run(whales.parameters, whales.stand_ins)
    resampled = matrix.bootstrap_growth(whales.rates, whales.female_share, seed=args.seed)
    if not args.json:
        print(f"{whales.title}, at the mean rates of {whales.start}-{whales.end}\n")
    keys = {
        "lambda": float(matrix.growth(whales.parameters)),
        "stable_stage": run.stages["stable_share"].to_numpy(),
        "damping_time": run.damping_time,
        "stages": STAGES,
        "reproductive_value": run.stages["reproductive_value"].to_numpy(),
        "elasticities": dict(zip(PARAMETERS, elasticities + 0.0, strict=True)),
        "lambda_interval": matrix.interval(resampled),
        "vital_rates": dict(zip(PARAMETERS, whales.parameters, strict=True)),
        **window_keys(whales),
        "census": whales.census,
        "notes": [" ".join(run.notes)] if run.notes else [],
    }
    _report(args, keys, "cannot be estimated")
    if not args.json:
        rows = zip(PARAMETERS, whales.parameters, elasticities + 0.0, strict=True)
        print_table(rows, ("Vital rate", "Mean", "Elasticity"))


def run(args: argparse.Namespace) -> None:
    (_of_population if args.matrix is None else _of_matrix)(args)
