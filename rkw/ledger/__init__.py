"""The reproduction ledger: each published value that can be checked, beside ours."""

from rkw.ledger.table import run_ledger, tally

__all__ = ["run_ledger", "tally"]
