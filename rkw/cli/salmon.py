"""The salmon series that the two salmon commands' flags choose."""

import argparse

from rkw.cli.output import note
from rkw.inputs import DataFolder
from rkw.inputs.salmon import read_salmon
from rkw.salmon import Salmon
from rkw.salmon.harvest import with_ocean_proxy


def chosen_salmon(args: argparse.Namespace, folder: DataFolder) -> Salmon:
    """Any series of the folder, as the flags ask for them. Their notes go to standard error."""

    salmon = as_flagged(args, read_salmon(folder))
    note(*salmon.notes)
    return salmon


def as_flagged(args: argparse.Namespace, salmon: Salmon) -> Salmon:
    """The series under `--printed` and `--ocean-proxy`."""

    salmon = salmon.printed_only() if args.printed else salmon
    return with_ocean_proxy(salmon) if args.ocean_proxy else salmon
