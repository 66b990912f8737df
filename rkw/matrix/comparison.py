"""Descriptions of the yearly rates and counts, and of how two populations differ in them."""

import numpy as np
import pandas as pd
import scipy

from rkw.limits import DEFAULT_SEED
from rkw.matrix.rates import Seed


def describe_rates(rates: pd.DataFrame) -> pd.DataFrame:
    """The `mean`, `sd` and `cv` of each column over the `years` that have a value."""
    mean, sd = rates.mean(), rates.std()
    cv = sd / mean.where(mean > 0)
    return pd.DataFrame({"mean": mean, "sd": sd, "cv": cv, "years": rates.count()})


def _distance(values: np.ndarray, in_first: np.ndarray) -> np.ndarray:
    """The Kolmogorov-Smirnov distance for each row of labels. `values` are sorted."""
    size = in_first[0].sum()
    gaps = np.where(in_first, 1 / size, -1 / (len(values) - size)).cumsum(axis=-1)
    return np.abs(gaps[:, np.diff(values, append=np.inf) > 0]).max(axis=-1)  # ties move together


def _tests(
    first: np.ndarray, second: np.ndarray, shuffles: int, rng: np.random.Generator
) -> dict[str, float]:
    pooled = np.concatenate([first, second])
    order = np.argsort(pooled)
    values, actual = pooled[order], order < len(first)
    labels = np.vstack([actual, rng.permuted(np.tile(actual, (shuffles, 1)), axis=1)])
    distances = _distance(values, labels)
    differences = np.abs(labels @ values / len(first) - ~labels @ values / len(second))
    effective = len(first) * len(second) / len(pooled)
    return {
        "distance": distances[0],
        "ks_p": scipy.stats.kstwobign.sf(distances[0] * np.sqrt(effective)),
        "permutation_p": np.mean(distances >= distances[0] - 1e-12),
        "mean_p": np.mean(differences >= differences[0] - 1e-12),
    }


def compare_rates(
    first: pd.DataFrame, second: pd.DataFrame, shuffles: int = 9_999, seed: Seed = DEFAULT_SEED
) -> pd.DataFrame:
    """Tests of whether each column differs between two populations.

    `correlation` is Pearson's r over their common years. `distance` is the Kolmogorov-Smirnov
    statistic; `ks_p` is its large-sample p-value, which assumes no ties, and `permutation_p`
    comes from shuffling the years between the populations, which allows for them. `mean_p` is
    the same shuffle applied to the difference in means.
    """
    rng, rows = np.random.default_rng(seed), {}
    for name in first.columns.intersection(second.columns):
        one, other = first[name].dropna(), second[name].dropna()
        both = pd.concat([one, other], axis=1, join="inner")
        varies = len(both) > 2 and (both.nunique() > 1).all()
        rows[name] = {"correlation": both.corr().iloc[0, 1] if varies else np.nan}
        if min(len(one), len(other)) > 1:
            rows[name] |= _tests(one.to_numpy(float), other.to_numpy(float), shuffles, rng)
    columns = ["correlation", "distance", "ks_p", "permutation_p", "mean_p"]
    return pd.DataFrame.from_dict(rows, orient="index").reindex(columns=columns)


def cumulative_difference(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """The running sum of `first` - `second` over their common years. A gap adds nothing."""
    return (first - second).loc[first.index.intersection(second.index)].fillna(0).cumsum()


def realised_growth(abundance: pd.Series) -> pd.DataFrame:
    r"""Growth as the counts show it, by starting year.

    `yearly` is :math:`r_t = \ln(N_{t+1}/N_t)`. `long_term` is its mean from that year to the
    last, with the 95% t interval `low` to `high` (Vélez-Espino et al. 2014, Appendix F).
    """
    yearly = np.log(abundance.where(abundance > 0)).diff().shift(-1).dropna()
    to_the_end = yearly[::-1].expanding()
    mean, years = to_the_end.mean()[::-1], to_the_end.count()[::-1]
    margin = scipy.stats.t.ppf(0.975, years - 1) * to_the_end.std()[::-1] / np.sqrt(years)
    return pd.DataFrame(
        {"yearly": yearly, "long_term": mean, "low": mean - margin, "high": mean + margin}
    )
