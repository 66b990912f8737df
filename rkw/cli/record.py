"""What the commands about today share. Unlike the others, they use every year by default."""

import argparse
import re
import textwrap
from contextlib import suppress
from typing import Any

from rkw.errors import InputError
from rkw.findings.status import moved
from rkw.forecast import Forecast, Record, fit, project
from rkw.inputs import DataFolder, open_folder, read_record
from rkw.limits import DEFAULT_REPLICATES
from rkw.viability.risk import with_errors


def chosen_record(args: argparse.Namespace) -> tuple[DataFolder, Record]:
    """The data folder and the censuses that the flags name."""

    if args.census == "report":
        raise InputError("the rates table holds no ages, so a forecast needs --census registry")
    folder = open_folder(args.data)
    return folder, read_record(folder, args.population, args.end, args.start)


def forecast_keys(futures: Forecast) -> dict[str, Any]:
    """A forecast as JSON. Its lists begin with year 1."""

    risks = ("quasi_extinction", "functional_extinction", "extinction")
    return {
        "start_year": futures.record.end,
        "start_whales": futures.record.counts.iloc[-1],
        "replicates": futures.replicates,
        **futures.numbers.iloc[1:].to_dict("list"),
        "threshold": futures.threshold,
        **with_errors({name: getattr(futures, name) for name in risks}),
        "recovery": dict(futures.goals[["name", "number"]].itertuples(index=False)),
    }


def forecast_moved(before: Record | None, after: Record | str) -> tuple[str, dict[str, Any]]:
    """How an update moved the forecast, in words and as JSON. `after` may say why there is none."""

    futures: dict[str, Any] = {"forecast": None, "previous_forecast": None}
    try:
        if isinstance(after, str):
            raise InputError(after)
        futures["forecast"] = project(fit(after), replicates=DEFAULT_REPLICATES)
    except InputError as error:
        return f"There is no forecast here, because {error}.", futures
    with suppress(InputError):
        futures["previous_forecast"] = before and project(
            fit(before), replicates=DEFAULT_REPLICATES
        )
    words = moved(futures["forecast"], futures["previous_forecast"], "before this update")
    return words, {name: x and forecast_keys(x) for name, x in futures.items()}


def print_words(*sentences: str, indent: str = "") -> None:
    """Print sentences of `rkw.findings` as one paragraph, without Markdown's escapes."""
    words = re.sub(r"\\([^\w\s]|_)", r"\1", " ".join(sentences))
    print(textwrap.indent(textwrap.fill(words, 96), indent))
