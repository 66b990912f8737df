"""The reproduction ledger: each published value that can be checked, beside ours."""

from rkw import _public
from rkw.ledger.sources.velez_espino_2013 import Replication, published_scenarios
from rkw.ledger.sources.ward_2013 import published_projection
from rkw.ledger.table import run_ledger, tally

__all__ = _public(globals())
