"""Results go to standard output; notes go to standard error."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd
from tabulate import tabulate

from rkw.inputs.tables.writing import csv_text
from rkw.population import Population
from rkw.viability import Projection

RISK_HEADERS = ("Measure", "Estimate", "Monte Carlo SE")


def note(*texts: object) -> None:
    for text in texts:
        print(text, file=sys.stderr)


def plain(value: Any) -> Any:
    """A value in JSON's own types. NaN and infinity, which JSON lacks, become null."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(plain(result), indent=2))


def print_csv(table: pd.DataFrame, float_format: str = "%.12g") -> None:
    print(csv_text(table, float_format), end="")


def print_table(
    rows: Iterable[Sequence[Any]], headers: Sequence[str] = (), digits: int = 4
) -> None:
    """Print rows as aligned text, followed by an empty line. Text is never read as a number."""

    cells = [[f"{x:.{digits}f}" if isinstance(x, float) else x for x in row] for row in rows]
    style = "simple" if headers else "plain"
    print(tabulate(cells, headers, tablefmt=style, disable_numparse=True), end="\n\n")


def window_keys(whales: Population) -> dict[str, Any]:
    return {"population": whales.name, "start": whales.start, "end": whales.end}


def risk_keys(projection: Projection) -> dict[str, Any]:
    """The JSON keys of `rkw pva`."""
    estimates = projection.risks
    return {name: estimate.value for name, estimate in estimates.items()} | {
        "standard_errors": {name: estimate.error for name, estimate in estimates.items()},
        "threshold": projection.threshold,
        "years": len(projection.mean) - 1,
        "replicates": projection.replicates,
    }


def risk_rows(projection: Projection) -> list[tuple[str, float, float]]:
    """The same measures, as rows under `RISK_HEADERS`."""
    return [
        ("Extinction", *projection.extinction),
        (f"At or below {projection.threshold:g} whales", *projection.quasi_extinction),
        ("Expected minimum, whales", *projection.expected_minimum),
    ]
