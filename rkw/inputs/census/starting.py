"""The whales, by stage, from which a population's projections start."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rkw.errors import InputError
from rkw.inputs.census.stage_tallies import by_stage
from rkw.matrix.lifecycle import STAGES

NOMINAL_WHALES = 100
_SETTLING_YEARS = 100
_LARGE_GAP = 0.15  # more than a year's deaths, or two ways of counting, could explain


@dataclass(frozen=True)
class Start:
    """Whole whales in each stage, their year, how they were obtained, and what to say of it."""

    counts: np.ndarray
    year: int
    origin: str
    notes: tuple[str, ...] = ()


def whole_whales(shares: ArrayLike, total: float) -> np.ndarray:
    """Share out a number of whales, keeping its total: the largest remainders round up.

    >>> whole_whales([1, 1, 2], 5).tolist()
    [1, 1, 3]
    """
    weights = np.asarray(shares, dtype=float)
    exact = weights * round(total) / (weights.sum() or 1)
    counts = np.floor(exact + 1e-9).astype(np.int64)
    counts[np.argsort(counts - exact, kind="stable")[: round(total) - counts.sum()]] += 1
    return counts


def tallied_start(tallies: pd.DataFrame, year: int) -> Start | None:
    """The whales alive at the end of a year. An age-count table gives only those counted."""
    rows = tallies[tallies["year"] == year]
    if rows.empty:
        return None
    living = by_stage(rows, "living").fillna(by_stage(rows, "counted")).to_numpy()[0]
    return Start(whole_whales(living, living.sum()), year, "counted")


def table_start(
    name: str, abundance: pd.Series, counts: pd.DataFrame, tallies: pd.DataFrame, own: bool
) -> Start | None:
    """The whales of a rates table's last year: its row of stage `counts`, or else the tallies'.

    Counts that are not the folder's `own` describe its table only if they add up to its abundance.
    """
    year, total = int(abundance.index[-1]), abundance.iloc[-1]
    start = tallied_start(tallies, year)
    for _, row in counts[counts["year"] == year].iterrows():
        whales = row[list(STAGES)].to_numpy(np.int64)
        if own or pd.isna(total) or whales.sum() == total:
            start = Start(whales, year, row["origin"])
    if not (start and abs(start.counts.sum() - total) > _LARGE_GAP * total):
        return start
    note = (
        f"The rates table gives {name} {total:.0f} whales in {year}, but projections "
        f"start from the {start.counts.sum()} in its stage counts or tallies. A row of "
        "stage_counts.csv sets them."
    )
    return replace(start, notes=(note,))


def proxy_start(name: str, abundance: pd.Series, counts: pd.DataFrame, matrix: np.ndarray) -> Start:
    """The last known abundance, shared out like the nearest counts or as the model settles."""
    known = abundance.dropna()
    if known.empty:
        year, total = int(abundance.index[-1]), float(NOMINAL_WHALES)
        whales = f"a nominal {NOMINAL_WHALES} whales, because no abundance is given"
    else:
        year, total = int(known.index[-1]), float(known.iloc[-1])
        whales = f"the {total:.0f} whales of {year}"
    counts = counts[counts[list(STAGES)].sum(axis="columns") > 0]
    if counts.empty:
        # Not the eigenvector: where males survive at 1, it would hold nothing but males.
        settled = np.linalg.matrix_power(matrix, _SETTLING_YEARS)
        shares = settled[:, : STAGES.index("female2")].sum(axis=1)
        pattern = "the model's long-run structure"
    else:
        nearest = counts.loc[(counts["year"] - year).abs().idxmin()]
        shares = nearest[list(STAGES)].to_numpy(dtype=float)
        pattern = f"the stage counts of {nearest['year']}"
    if not shares.any():
        raise InputError(f"no whale of {name} survives or reproduces: its rates are all zero")
    note = (
        f"{name} has no stage counts for {year}. Its projections start from a proxy: {whales}, "
        f"shared among the stages as in {pattern}."
    )
    return Start(whole_whales(shares, total), year, "proxy", (note,))
