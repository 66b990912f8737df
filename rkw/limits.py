"""Defaults and limits for simulations. The limits lie far above real use."""

from rkw.errors import InputError

DEFAULT_SEED = 2014
DEFAULT_REPLICATES = 10_000
QUICK_REPLICATES = 500
MAX_REPLICATES = 10_000_000
MAX_YEARS = 1_000


def check_count(name: str, value: int, most: int, least: int = 1) -> None:
    """Refuse a count that is not a whole number from `least` to `most`."""
    if not least <= value <= most or value != int(value):
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {value}")


def check_run(replicates: int, years: int) -> None:
    """Refuse a simulation whose size is outside the limits."""
    check_count("replicates", replicates, MAX_REPLICATES)
    check_count("years", years, MAX_YEARS)
