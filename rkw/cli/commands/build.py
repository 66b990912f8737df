"""`rkw build`."""

import argparse

from rkw.build.book import build_book
from rkw.cli.options import WINDOW, values


def run(args: argparse.Namespace) -> None:

    settings = values(args, *WINDOW, "seed", "replicates", "quick")
    build_book(args.out, notice=args.notice, strict=args.strict, **settings)
    print(args.out / "html" / "index.html", args.out / "report.pdf", args.out / "results", sep="\n")
