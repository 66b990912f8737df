"""From a harvest multiplier, through salmon and the fitted links, to new vital rates and λ."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from rkw.errors import InputError
from rkw.limits import DEFAULT_SEED
from rkw.matrix import growth, interval, periods
from rkw.matrix.lifecycle import FECUNDITY, parameter_index
from rkw.population import Population
from rkw.salmon.harvest import Harvest, check_multiplier
from rkw.salmon.links import Curves, Link, Pool, draw_curves
from rkw.salmon.pairs import fitted_years
from rkw.salmon.regression import Method
from rkw.salmon.series import lagged
from rkw.salmon.stocks import Key

#: One multiplier for every stock, or one for each.
Multiplier = float | Sequence[float]
SLOPE_DRAWS = 500


@dataclass(frozen=True, eq=False)
class Fishery:
    """One salmon series and the harvest that it bore."""

    key: Key
    fish: pd.Series
    harvest: Harvest | None
    """None under the report's rule for ocean abundance, which takes no account of the catch."""

    def after(self, multiplier: float) -> pd.Series:
        """The series with harvest rates times `multiplier`."""
        check_multiplier(multiplier)
        if self.harvest is None:
            return self.fish * max(0.0, 2 - multiplier)
        return self.fish * self.harvest.scalar(self.key.measure, multiplier)


@dataclass(frozen=True, eq=False)
class Response:
    """How one population answers a change in harvest. `fishing_response` makes one.

    Under `report`, each year takes the better of its observed and predicted rate (the worse, if
    fishing rises). Under `standard`, it gains only the change in the predicted rate.

    Parameters
    ----------
    population, method
        The whales, and ``standard`` or ``report``.
    fisheries
        Each stock's series and harvest.
    links
        One for each rate that responds.
    selected
        Whether any link was selected from a screen, and not named or pooled.
    on_proxy
        Whether a series is only a proxy for ocean abundance.
    notes
        Full sentences that a page or command should pass on.
    _curves
        A cache of drawn slopes.
    """

    population: Population
    method: Method
    fisheries: tuple[Fishery, ...]
    links: tuple[Link, ...]
    selected: bool = False
    on_proxy: bool = False
    notes: tuple[str, ...] = ()
    _curves: dict[tuple[int, int], list[Curves]] = field(default_factory=dict, repr=False)

    @property
    def pools(self) -> tuple[Pool, ...]:
        """The slopes that the stages share. There are none if links were named or selected."""
        return tuple(dict.fromkeys(link.pool for link in self.links if link.pool))

    @cached_property
    def _observed(self) -> dict[str, np.ndarray]:
        rates = self.population.rates
        return {
            link.vital_rate: rates[link.vital_rate].to_numpy(dtype=float) for link in self.links
        }

    @cached_property
    def _mean(self) -> np.ndarray:
        return self.population.parameters[None]

    @cached_property
    def _periods(self) -> np.ndarray:
        return self.population.period_parameters

    @cached_property
    def _fitted(self) -> np.ndarray:
        return self.population.rates.index.isin(fitted_years(self.population))

    @cached_property
    def _latest(self) -> dict[tuple, dict[str, np.ndarray]]:
        """The last result of `_yearly`, which a scenario asks for several times in a row."""
        return {}

    def _multipliers(self, multiplier: Multiplier) -> dict[Key, float]:
        values = np.atleast_1d(np.asarray(multiplier, dtype=object)).tolist()
        for value in values:
            check_multiplier(value)
        if len(values) == 1:
            values *= len(self.fisheries)
        if len(values) != len(self.fisheries):
            raise InputError(
                f"{len(values)} multipliers were given for {len(self.fisheries)} stocks"
            )
        return dict(zip((fishery.key for fishery in self.fisheries), values, strict=True))

    def _salmon(self, multipliers: Mapping[Key, float]) -> dict[tuple[Key, str], np.ndarray]:
        """By series and lag, the salmon acting on each year: as they were, and as they would be."""
        years = self.population.rates.index
        series = {x.key: (x.fish, x.after(multipliers[x.key])) for x in self.fisheries}
        return {
            (key, lag): np.array([lagged(fish, lag, years) for fish in series[key]])
            for key, lag in {(link.key, link.lag) for link in self.links}
        }

    def _yearly(
        self, multiplier: Multiplier, draws: int | None, seed: int
    ) -> dict[str, np.ndarray]:
        """Each linked rate's new values: years, or draws by years."""
        multipliers, changed = self._multipliers(multiplier), {}
        if (asked := (*multipliers.values(), draws, seed * bool(draws))) in self._latest:
            return self._latest[asked]
        if draws and (draws, seed) not in self._curves:
            self._curves[draws, seed] = draw_curves(self.links, draws, seed)
        curves: Sequence[Link | Curves] = self._curves[draws, seed] if draws else self.links
        salmon = self._salmon(multipliers)
        for link, curve in zip(self.links, curves, strict=True):
            before, after = salmon[link.key, link.lag]
            observed = self._observed[link.vital_rate]
            if self.method == "standard":
                new = add_change(observed, curve.predict(after) - curve.predict(before))
            else:
                predicted = np.where(self._fitted, curve.predict(after), np.nan)
                ceiling = np.nanmax(observed) if link.vital_rate in FECUNDITY else 1
                new = keep_extreme(observed, np.minimum(predicted, ceiling), multipliers[link.key])
            changed[link.vital_rate] = new
        self._latest.clear()
        self._latest[asked] = changed
        return changed

    def rates(self, multiplier: Multiplier) -> pd.DataFrame:
        """The yearly vital rates under another harvest.

        Parameters
        ----------
        multiplier
            What harvest rates are multiplied by: one number, or one for each stock.

        Returns
        -------
        pandas.DataFrame
            Shaped like `Population.rates`.
        """
        return self.population.rates.assign(**self._yearly(multiplier, None, 0))

    def parameters(
        self, multiplier: Multiplier, draws: int | None = None, seed: int = DEFAULT_SEED
    ) -> np.ndarray:
        """The mean parameter vector.

        Parameters
        ----------
        multiplier
            What harvest rates are multiplied by: one number, or one for each stock.
        draws, seed
            How many plausible sets of slopes to draw, and their seed.

        Returns
        -------
        numpy.ndarray
            Shape (10,), or (draws, 10).
        """
        window = [(self.population.start, self.population.end)]
        changed = self._yearly(multiplier, draws, seed)
        return self._shifted(self._mean, window, changed, draws)[..., 0, :]

    def period_parameters(
        self, multiplier: Multiplier, draws: int | None = None, seed: int = DEFAULT_SEED
    ) -> np.ndarray:
        """One parameter vector for each four-year period.

        Parameters
        ----------
        multiplier
            What harvest rates are multiplied by: one number, or one for each stock.
        draws, seed
            How many plausible sets of slopes to draw, and their seed.

        Returns
        -------
        numpy.ndarray
            Shape (periods, 10), or (draws, periods, 10).
        """
        blocks = periods(self.population.start, self.population.end)
        return self._shifted(self._periods, blocks, self._yearly(multiplier, draws, seed), draws)

    def _shifted(
        self,
        base: np.ndarray,
        blocks: Sequence[tuple[int, int]],
        changed: Mapping[str, np.ndarray],
        draws: int | None,
    ) -> np.ndarray:
        """`base` plus each block's mean change; the window's, where a block lacks the rate."""
        result = np.tile(base, (draws, 1, 1)) if draws else base.copy()
        for name, new in changed.items():
            seen = np.isfinite(self._observed[name])
            years = self.population.rates.index.to_numpy()[seen]
            change = (new - self._observed[name])[..., seen]
            inside = np.array([(years >= first) & (years <= last) for first, last in blocks])
            inside[~inside.any(axis=1)] = True
            column = result[..., parameter_index(name)]
            column[:] = np.clip(column + change @ inside.T / inside.sum(axis=1), 0, 1)
        return result

    def growth(self, multiplier: Multiplier) -> float:
        """λ of the mean matrix.

        Parameters
        ----------
        multiplier
            What harvest rates are multiplied by: one number, or one for each stock.

        Returns
        -------
        float
        """
        return float(growth(self.parameters(multiplier)))

    def growth_draws(
        self, multiplier: Multiplier, draws: int, seed: int = DEFAULT_SEED
    ) -> np.ndarray:
        """λ for each plausible set of slopes. One seed gives the same slopes at any multiplier.

        Parameters
        ----------
        multiplier
            What harvest rates are multiplied by: one number, or one for each stock.
        draws, seed
            How many plausible sets of slopes to draw, and their seed.

        Returns
        -------
        numpy.ndarray
        """
        return growth(self.parameters(multiplier, draws, seed))

    def gain(
        self, multiplier: Multiplier, draws: int = SLOPE_DRAWS, seed: int = DEFAULT_SEED
    ) -> tuple[float, float, float]:
        """The change in λ from the observed one.

        Parameters
        ----------
        multiplier
            What harvest rates are multiplied by: one number, or one for each stock.
        draws, seed
            How many plausible sets of slopes to draw, and their seed.

        Returns
        -------
        tuple of float
            The estimate, and the two ends of its 95% interval.
        """
        observed = float(growth(self._mean[0]))
        low, high = interval(self.growth_draws(multiplier, draws, seed)) - observed
        return self.growth(multiplier) - observed, float(low), float(high)

    def outside(self, multiplier: Multiplier) -> float:
        """How far a scenario is an extrapolation.

        Parameters
        ----------
        multiplier
            What harvest rates are multiplied by: one number, or one for each stock.

        Returns
        -------
        float
            The greatest share of years, for any link, with salmon outside the fitted range.
        """
        effects = self.effects(multiplier)
        return float(max(effects["outside"] / effects["years"], default=0))

    def effects(self, multiplier: Multiplier) -> pd.DataFrame:
        """What a scenario does to each link.

        Parameters
        ----------
        multiplier
            What harvest rates are multiplied by: one number, or one for each stock.

        Returns
        -------
        pandas.DataFrame
            Mean salmon and mean rate before and after, and the years in which the new salmon lie
            `outside` the range that was fitted, of all the `years` with salmon.
        """
        salmon, new, rows = self._salmon(self._multipliers(multiplier)), self.rates(multiplier), []
        for link in self.links:
            before, after = salmon[link.key, link.lag]
            fitted = link.data["salmon"]
            outside = (after < fitted.min()) | (after > fitted.max())
            rows.append(
                (
                    *(link.key.stock, link.vital_rate, link.lag),
                    *(np.nanmean(before), np.nanmean(after)),
                    *(self.population.rates[link.vital_rate].mean(), new[link.vital_rate].mean()),
                    *(int((outside & (after != before)).sum()), int(np.isfinite(after).sum())),
                )
            )
        means = [f"{what}_{when}" for what in ("salmon", "rate") for when in ("before", "after")]
        return pd.DataFrame(
            rows, columns=["stock", "vital_rate", "lag", *means, "outside", "years"]
        )


def keep_extreme(observed: np.ndarray, predicted: np.ndarray, multiplier: float) -> np.ndarray:
    """The report's rule: each year's better rate, or its worse if fishing rises."""
    extreme = np.maximum if multiplier <= 1 else np.minimum
    return np.where(np.isnan(predicted), observed, extreme(observed, predicted))


def add_change(observed: np.ndarray, change: np.ndarray) -> np.ndarray:
    """The standard rule: each year's rate plus the predicted change. Batched over `change`.

    A year without salmon takes the mean change. What a year cannot take, because its rate would
    pass 0 or 1, goes to the others: the mean rate moves by just the mean predicted change.

    >>> add_change(np.array([1.0, 0.5]), np.array([0.1, 0.1])).round(6).tolist()
    [1.0, 0.7]
    """
    new = observed + np.where(np.isnan(change), np.nanmean(change, axis=-1, keepdims=True), change)
    for _ in observed:
        held = np.clip(new, 0, 1)
        excess = np.nansum(new - held, axis=-1, keepdims=True)
        if not excess.any():
            break
        room = np.where(excess > 0, held < 1, held > 0)
        new = held + room * excess / np.maximum(room.sum(axis=-1, keepdims=True), 1)
    return np.clip(new, 0, 1)
