"""The `rkw` command. `parser` declares the subcommands, and `commands` runs them."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from rkw.cli.parser import make_parser
from rkw.errors import BuildError, InputError


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, 1 for a failed build, or 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):  # λ must not crash a legacy console
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    args = make_parser().parse_args(argv)
    module, function = args.run.split(":")
    try:
        return getattr(import_module(f"rkw.cli.commands.{module}"), function)(args) or 0
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (InputError, BuildError, OSError) as error:
        print(f"rkw: error: {error}", file=sys.stderr)
        return 1 if isinstance(error, BuildError) else 2
    except KeyboardInterrupt:
        print("rkw: interrupted", file=sys.stderr)
        return 130
