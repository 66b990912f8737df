"""One published value set against ours, and the rule that gives the verdict."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, TypeVar

from rkw.errors import InputError

if TYPE_CHECKING:
    from rkw.inputs import DataFolder

REPRODUCED, DIFFERS, NOT_PUBLISHED = VERDICTS = ("reproduced", "differs", "input not published")
STANDARD_ERRORS = 3
_NUMBER = r"-?\d*\.?\d+(?:e-?\d+)?"

T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """What a source of ledger values may use."""

    bundled: "DataFolder"
    """The default data, which hold the published inputs."""
    folder: "DataFolder"
    """The data of this run, for inputs that the default data lack."""
    seed: int
    replicates: int
    quick: bool = False

    def size(self, full: T, quick: T) -> T:
        return quick if self.quick else full


@dataclass(frozen=True)
class Ours:
    """Our value, in the unit of the printed one: 49.3 for a printed ``49%``."""

    value: float
    error: float = 0.0
    """The Monte Carlo standard error of the difference: ours and the publication's combined."""
    slack: float = 0.0
    """How far the rounding of printed inputs can move our value."""
    independent: bool = True
    """False if our value was set from the published one, so that agreement proves nothing."""
    note: str = ""
    """A remark that depends on the run. It is shown whatever the verdict."""


def printed_range(printed: str) -> tuple[float, float, float]:
    """The least and greatest value that a printed one allows, and half its last digit.

    >>> printed_range("0.25"), printed_range("<0.1%"), printed_range("135 to 1,280")
    ((0.25, 0.25, 0.005), (-inf, 0.1, 0.0), (135.0, 1280.0, 0.5))
    """
    text = re.sub(r"[,%\s]", "", printed.lower()).replace("−", "-")
    if bound := re.fullmatch(rf"([<>])({_NUMBER})", text):
        limit = float(bound[2])
        return (-math.inf, limit, 0.0) if bound[1] == "<" else (limit, math.inf, 0.0)
    if found := re.fullmatch(rf"({_NUMBER})(?:to({_NUMBER}))?", text):
        last_digit = Decimal(1).scaleb(int(Decimal(found[1]).as_tuple().exponent))
        return float(found[1]), float(found[2] or found[1]), float(last_digit / 2)
    raise InputError(f"the published value {printed!r} is not a number, a bound or a range")


def judge(printed: str, ours: Ours | None) -> tuple[str, float]:
    """The verdict and its tolerance: rounding, plus three Monte Carlo standard errors.

    >>> judge("0.99", Ours(0.9937))[0], judge("0.99", Ours(0.9961))[0]
    ('reproduced', 'differs')
    """
    least, most, rounding = printed_range(printed)
    if ours is None or not ours.independent:
        return NOT_PUBLISHED, math.nan
    tolerance = rounding + ours.slack + STANDARD_ERRORS * ours.error
    reach = tolerance * (1 + 1e-9)  # a value exactly between two roundings
    return REPRODUCED if least - reach <= ours.value <= most + reach else DIFFERS, tolerance


def proportion_error(share: float, *replicates: int) -> float:
    """The standard error of the difference between simulated shares from runs of these sizes."""
    floor = 1 / (min(replicates) + 2)  # a share of 0 or 1 is not known exactly either
    share = min(max(share, floor), 1 - floor)
    return math.sqrt(share * (1 - share) * sum(1 / size for size in replicates))
