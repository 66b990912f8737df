"""The forecast's track record: old forecasts, scored against the counts that followed."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from rkw.errors import InputError
from rkw.forecast.model import MIN_YEARS, STRUCTURES, fit
from rkw.forecast.projection import RANGE, project
from rkw.forecast.record import Record
from rkw.limits import DEFAULT_SEED, check_run
from rkw.population import Population
from rkw.viability import assess, crps

MODELS = ("forecast", *STRUCTURES, "matrix", "matrix_own_count", "random_walk", "no_change")
HINDCAST_REPLICATES = 4_000
FEW_ORIGINS = 5
_FIRST_FIT = 20  # years of censuses behind the first origin, where the record is long


@dataclass(frozen=True, eq=False)
class Hindcast:
    """Old forecasts and their scores. `hindcast` makes one.

    Parameters
    ----------
    forecasts : DataFrame
        A row for each `model`, `origin` and `horizon` in years: the `year` forecast, the count
        `observed`, the `mean`, `median` and 90% range (`low`, `high`), the `crps` and the `bias`
        in whales, and `coverage`, which is whether the range held the count.
    notes : tuple of str
        Full sentences that a page or command should pass on.
    """

    forecasts: pd.DataFrame
    notes: tuple[str, ...]

    @property
    def count(self) -> int:
        """The number of forecasts: pairs of an origin and a later year."""
        return int((self.forecasts["model"] == "forecast").sum())

    @property
    def scores(self) -> pd.DataFrame:
        """The mean `crps`, `coverage` and `bias` of each model."""
        return self._means("model")

    @property
    def by_horizon(self) -> pd.DataFrame:
        """The same scores for each model and horizon."""
        return self._means("model", "horizon")

    def _means(self, *by: str) -> pd.DataFrame:
        groups = self.forecasts.groupby(list(by), sort=False)
        return groups[["crps", "coverage", "bias"]].mean()


def _scored(paths: np.ndarray, observed: np.ndarray) -> dict[str, np.ndarray]:
    paths = paths[:, 1 : len(observed) + 1]
    low, median, high = np.quantile(paths, RANGE, axis=0)
    return {
        "horizon": np.arange(1, len(observed) + 1),
        "observed": observed,
        "mean": paths.mean(axis=0),
        "median": median,
        "low": low,
        "high": high,
        "crps": crps(paths, observed),
        "coverage": (low <= observed) & (observed <= high),
        "bias": paths.mean(axis=0) - observed,
    }


def random_walk(counts: pd.Series, years: int) -> np.ndarray:
    """Even quantiles of a walk with no drift. Its step is the root mean square of past changes."""
    step = np.sqrt((counts.diff() ** 2).mean())
    normal = ndtri((np.arange(1_000) + 0.5) / 1_000)
    return counts.iloc[-1] + step * np.outer(normal, np.sqrt(np.arange(years + 1)))


def _origins(record: Record, first: int | None) -> range:
    earliest, length = record.start + MIN_YEARS - 1, record.end - record.start + 1
    usual = record.start - 1 + min(_FIRST_FIT, length // 2)
    origins = range(max(usual if first is None else first, earliest), record.end)
    if len(origins) < (least := FEW_ORIGINS if first is None else 1):
        raise InputError(
            f"too few origins for a hindcast: it needs {least}, each with {MIN_YEARS} years of "
            f"censuses up to it and a count after it. {record.name} is counted for "
            f"{record.start}-{record.end}, which gives {len(origins)} from {origins.start} on"
        )
    return origins


def hindcast(
    record: Record,
    stage_model: Callable[[int], Population] | None = None,
    *,
    first: int | None = None,
    years: int = 10,
    replicates: int = HINDCAST_REPLICATES,
    seed: int = DEFAULT_SEED,
    progress: Callable[[range], Iterable[int]] = iter,
) -> Hindcast:
    """Forecast from each past year, with only the censuses up to it, and score the results.

    The rivals are each structure alone, a random walk with no drift, no change, and the matrix
    model. That model counts a whale in the year of its death, so it is scored both against the
    living (``matrix``) and against that count (``matrix_own_count``).

    Parameters
    ----------
    record : Record
        The censuses. Sexes that were learnt after an origin leak into its forecast.
    stage_model : callable, optional
        Gives the matrix model's population for an origin; see `rkw.inputs.past_windows`.
    first : int, optional
        The first origin. By default it is the record's 20th year, or its middle if that is earlier.
    years : int
        The longest horizon.
    replicates, seed : int
        The number of futures from each origin, and the random seed.
    progress : callable
        Wraps the origins, as `tqdm` does.

    Returns
    -------
    Hindcast
    """
    check_run(replicates, years)
    origins, tables, unfitted = _origins(record, first), [], []
    at_any_time = record.ages.groupby("year")["at_risk"].sum().reindex(record.counts.index)
    for origin in progress(origins):
        past, later = record.until(origin), slice(origin + 1, origin + years)
        observed = record.counts.loc[later].to_numpy(float)
        luck = seed ^ origin  # its own, so that Monte Carlo error averages out over the origins
        run: dict[str, Any] = {"years": len(observed), "replicates": replicates, "seed": luck}
        try:
            futures = project(fit(past), **run)
        except InputError as error:
            unfitted.append(f"There is no forecast from {origin}, because {error}.")
            continue
        paths = {"forecast": futures.paths} | {x: y.paths for x, y in futures.by_structure.items()}
        paths["random_walk"] = random_walk(past.counts, len(observed))
        paths["no_change"] = np.full((1, len(observed) + 1), past.counts.iloc[-1], float)
        scores = {name: _scored(own, observed) for name, own in paths.items()}
        with suppress(InputError):
            if stage_model:
                stages = assess(stage_model(origin), **run).paths
                scores["matrix"] = _scored(stages, observed)
                own_count = at_any_time.loc[later].fillna(0).to_numpy()
                scores["matrix_own_count"] = _scored(stages, own_count)
        tables += [pd.DataFrame({"model": x, "origin": origin, **y}) for x, y in scores.items()]
    if not tables:
        raise InputError(f"too few origins for a hindcast. {unfitted[-1].rstrip('.')}")
    table = pd.concat(tables).sort_values("model", key=lambda x: x.map(MODELS.index), kind="stable")
    table.insert(3, "year", table["origin"] + table["horizon"])
    scored = table.groupby("model")["origin"].nunique()
    notes = unfitted
    if first not in (None, origins.start):
        notes.append(f"The first origin is {origins.start}, as a fit needs {MIN_YEARS} years.")
    if scored["forecast"] < FEW_ORIGINS:
        notes.append(f"With fewer than {FEW_ORIGINS} origins, the scores say little.")
    if stage_model and scored.get("matrix", 0) < scored["forecast"]:
        notes.append(
            f"The matrix model could be fitted at {scored.get('matrix', 0)} of the "
            f"{scored['forecast']} origins, so its scores cannot be compared with the others."
        )
    return Hindcast(table.reset_index(drop=True), tuple(notes))
