"""`rkw fetch` and `rkw fall-index`: the public data, and the estimate that is made from them."""

import argparse

from rkw.cli.commands.census import report_update
from rkw.cli.options import values
from rkw.cli.output import note, print_csv, print_json
from rkw.errors import InputError
from rkw.inputs import open_folder, read_salmon
from rkw.inputs.tables.writing import write_csv
from rkw.inputs.update.fetch import fetch_sources
from rkw.inputs.update.sources import chosen
from rkw.salmon import fall_index


def run(args: argparse.Namespace) -> None:

    if args.data is None and not args.list:
        raise InputError("give --data DIR, the folder that is to hold the downloads")
    listed = []
    for source in chosen(args.registry_only):
        url = source.url(args.mirror, args.latest)
        text = f"{source.file}\n  from:  {url}\n  by:    {source.producer}\n  terms: {source.terms}"
        (note if args.json else print)(text)
        listed.append(
            {"file": source.file, "url": url, "producer": source.producer, "terms": source.terms}
        )
    if not args.list:
        how = values(args, "latest", "mirror", "registry_only")
        report_update(fetch_sources(args.data, **how, say=note), args)
    elif args.json:
        print_json({"sources": listed})


def run_fall_index(args: argparse.Namespace) -> None:

    table = fall_index(read_salmon(open_folder(args.data)))
    if args.out:
        write_csv(table, args.out)
    else:
        print_csv(table)
