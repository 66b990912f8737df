"""`rkw rates` and `rkw update`: from a census to rates, or into a data folder."""

import argparse
import dataclasses
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from rkw.cli.options import reading_options, values
from rkw.cli.output import note, print_csv, print_json
from rkw.cli.record import forecast_moved, print_words
from rkw.inputs import open_folder
from rkw.inputs.census.rates_table import VALUES
from rkw.inputs.census.window import SOURCES
from rkw.inputs.tables.problems import some
from rkw.inputs.tables.years import spans
from rkw.inputs.update.changes import CensusChange, Growth, Revision
from rkw.inputs.update.choosing import choose_records
from rkw.inputs.update.intake import Update, update_folder

_MOST_SHOWN = 12
_MOST_REVISIONS = 200


def _pass_on(notes: Sequence[str]) -> None:
    warnings = [text for text in notes if text.startswith("warning: ")]
    # Those on the whole file say what was assumed. They come first, and are never cut.
    most = _MOST_SHOWN + sum(not re.search(r", row \d+: ", text) for text in warnings)
    if (more := len(warnings) - most) > 0:
        warnings[most:] = [f"and {more:,} more warnings, which `rkw check FILE` lists"]
    note(*warnings, *(text for text in notes if not text.startswith("warning: ")))


def run_rates(args: argparse.Namespace) -> None:

    part = values(args, "population", "start", "end")
    chosen = choose_records(
        args.file, open_folder(args.data), **part, options=reading_options(args)
    )
    _pass_on(chosen.notes)
    rates = {each.population or "unnamed": each.rates(args.method) for each in chosen.records}
    table = pd.concat(rates, names=["population"]).swaplevel().reset_index()
    if args.json:
        print_json(table.to_dict("list"))
    else:
        print_csv(table.round(8))


def run_update(args: argparse.Namespace) -> None:

    update = update_folder(
        args.file,
        args.data,
        **values(args, "population", "start", "end", "method", "dry_run"),
        keep_registry=not args.tallies_only,
        options=reading_options(args),
    )
    report_update(update, args)
    if args.dry_run:
        note("This was a dry run: nothing was written.")


def report_update(update: Update, args: argparse.Namespace) -> None:
    """Print all that an update changed, as text or JSON. Its notes go to standard error."""
    _pass_on(update.notes)
    moves = {name: forecast_moved(*records) for name, records in update.records.items()}
    if args.json:
        changes = [dataclasses.asdict(change) for change in update.changes]
        replaced = update.replaced and str(update.replaced)
        forecasts = {name: keys for name, (_, keys) in moves.items()}
        print_json({"changes": changes, "replaced": replaced, "forecasts": forecasts})
        return
    for change in update.changes:
        print("\n".join(_describe(change)))
    if update.replaced:
        print(f"The files that were replaced are kept in {update.replaced}")
    for name, (words, _) in moves.items():
        print(f"\n{name}, forecast")
        print_words(words, indent="  ")


def _describe(change: CensusChange) -> list[str]:

    lines = [f"{change.population}, {SOURCES[change.census]}"]
    lines.append(f"  years added: {spans(change.years_added) or 'none'}")
    if change.years_removed:
        lines.append(f"  years removed: {spans(change.years_removed)}")
    if change.births is not None:
        lines += [f"  births: {_shown(change.births)}", f"  deaths: {_shown(change.deaths)}"]
    moved = {"arrivals": change.arrivals, "departures": change.departures}
    lines += [f"  {way}: {_shown(whales)}" for way, whales in moved.items() if whales]
    if change.pods_before and change.pods_before != change.pods_after:
        pods = (", ".join(names) or "none" for names in (change.pods_before, change.pods_after))
        lines.append(f"  pods: {' -> '.join(pods)}")
    lines.append(f"  past values revised: {len(change.revisions) or 'none'}")
    # One changed record alters the rates of many years, which must not crowd out another record.
    rates = [x for x in change.revisions if x.quantity in VALUES]
    records = [x for x in change.revisions if x.quantity not in VALUES]
    lines += _listed(records, _MOST_REVISIONS)
    lines += _listed(rates, _MOST_SHOWN if records else _MOST_REVISIONS)
    before = _growth(change.before) if change.before else "none"
    return [*lines, f"  λ before: {before}", f"  λ after:  {_growth(change.after)}"]


def _listed(revisions: list[Revision], most: int) -> list[str]:

    lines = [
        f"    {x.subject} {x.quantity}: {_shown(x.before)} -> {_shown(x.after)}"
        for x in revisions[:most]
    ]
    if rest := revisions[most:]:
        kinds = some(list(dict.fromkeys(x.quantity for x in rest)), _MOST_SHOWN)
        lines.append(f"    and {len(rest):,} more, which --json lists: {kinds}")
    return lines


def _shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.4f}".rstrip("0").removesuffix(".")
    return "none" if value is None else value


def _growth(growth: Growth | None) -> str:
    if growth is None:
        return "none (too few years or rates; `rkw check` says which)"
    return f"{growth.rate:.4f} ({growth.start}-{growth.end})"
