"""`rkw init` and `rkw check`: making a data folder, and finding what is wrong with one."""

import argparse
import dataclasses

from rkw.cli.options import reading_options
from rkw.cli.output import print_json
from rkw.errors import InputError
from rkw.inputs.check import find_problems
from rkw.inputs.saving import init_folder


def run_init(args: argparse.Namespace) -> None:

    folder = init_folder(args.folder)
    print(f"Copied the default data to {folder}. Its README.md describes each file.")


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def run_check(args: argparse.Namespace) -> None:

    paths = [path for path in (args.data, args.path) if path] or [None]
    problems = [problem for path in paths for problem in find_problems(path, reading_options(args))]
    errors = sum(not problem.warning for problem in problems)
    tally = f"{_count(errors, 'error')} and {_count(len(problems) - errors, 'warning')}"
    if args.json:
        print_json({"errors": errors, "problems": [dataclasses.asdict(x) for x in problems]})
    else:
        for problem in problems:
            print(f"{'warning' if problem.warning else 'error'}: {problem}")
        if not errors:
            print(f"{tally}." if problems else "No problems found.")
    if errors:
        raise InputError(f"found {tally}")
