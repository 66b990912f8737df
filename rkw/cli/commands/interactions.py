"""`rkw interactions`: the screen of vital rates against salmon."""

import argparse

import pandas as pd

from rkw.cli.flags import MEASURES
from rkw.cli.options import as_flagged, chosen_salmon, note_window
from rkw.cli.output import note, print_csv, print_json
from rkw.errors import InputError
from rkw.inputs import open_folder
from rkw.inputs.prey import salmon_owners
from rkw.salmon import Key, Salmon, significant
from rkw.salmon.screening import q_values, require_fits, screen


def _series(args: argparse.Namespace, salmon: Salmon) -> list[Key]:
    measures = [args.measure] if args.measure else MEASURES
    if not args.stock:
        if keys := [key for key in salmon.abundances(args.species) if key.measure in measures]:
            return keys
        wanted = " or ".join(measures).replace("_", " ")
        raise InputError(
            f"the data have no {args.species.title()} {wanted} to screen; "
            "--species and --measure choose others"
        )
    keys = []
    for stock in args.stock:
        named = [salmon.key(stock, measure, args.species) for measure in measures]
        keys += [key for key in named if salmon.has(key)] or named[:1]  # the screen says why not
    return list(dict.fromkeys(keys))


def _remarks(table: pd.DataFrame) -> None:

    fitted = table["status"] == "ok"
    note(
        f"{fitted.sum():,} fits. {len(significant(table)):,} are positive with p < 0.05 on a rate "
        f"that moves λ; {(significant(table)['q_value'] < 0.05).sum():,} of those have q < 0.05."
    )
    for reason, rows in table[~fitted].groupby("status"):
        stocks = ", ".join(rows["stock"].unique())
        note(f"{len(rows):,} more could not be fitted, for {stocks}: {reason}.")
    if len(proxies := table.loc[table["origin"] == "proxy", "stock"].unique()):
        note(f"The ocean abundance of {', '.join(proxies)} is a proxy.")


def run(args: argparse.Namespace) -> None:

    folder = open_folder(args.data)
    populations = folder.populations(args.start, args.end, args.census, args.population)
    for p in populations:
        note_window(folder, p.name, p.end, p.census, p.notes)
    salmon = chosen_salmon(args, folder)
    groups = [(populations, salmon)]
    if not (args.stock or args.printed):  # series that are not asked for must be the whales' own
        owners, lacking = salmon_owners(folder, populations)
        if not owners:
            raise InputError(" ".join(lacking))
        note(*lacking)
        groups = [(whales, as_flagged(args, own)) for whales, own in owners]
    tables = [screen(whales, own, args.method, _series(args, own)) for whales, own in groups]
    table = pd.concat(tables, ignore_index=True)
    table["q_value"] = q_values(table["p_value"].to_numpy())
    require_fits(table, populations, salmon)
    _remarks(table)
    if args.json:
        print_json({"method": args.method, "links": table.to_dict("records")})
    else:
        print_csv(table)
