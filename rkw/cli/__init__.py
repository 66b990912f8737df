"""The `rkw` command. Each module in `rkw.cli.commands` registers its own subcommands."""

import argparse
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from rkw import __version__
from rkw.cli import commands
from rkw.errors import BuildError, InputError


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rkw", description="Demography and viability of resident killer whales."
    )
    parser.add_argument("--version", action="version", version=f"rkw {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, 1 for a failed build, or 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):  # λ must not crash a legacy console
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    args = make_parser().parse_args(argv)
    try:
        return args.run(args) or 0
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, BuildError, OSError) as error:
        print(f"rkw: error: {error}", file=sys.stderr)
        return 1 if isinstance(error, BuildError) else 2
    except KeyboardInterrupt:
        print("rkw: interrupted", file=sys.stderr)
        return 130
