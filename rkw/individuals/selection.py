"""Which terms the data support: salmon series, density, populations and pods."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import softmax

from rkw.errors import InputError
from rkw.individuals import records
from rkw.individuals.logistic import Trials, aic, posterior_mode
from rkw.individuals.records import Method
from rkw.individuals.starting import matrilines
from rkw.individuals.summaries import densities
from rkw.individuals.tallies import WhaleTallies, pod_names, tally_whales

#: The SD between pods, on the logit scale, has a half-normal prior with this scale.
_POD_SPREAD_PRIOR = 0.5
_POD_SPREADS = np.linspace(0.025, 1.975, 40)


def _window_records(
    populations: Sequence[WhaleTallies],
    start: int | None,
    end: int | None,
    method: Method,
    by_pod: bool = False,
) -> dict[str, pd.DataFrame]:
    window = records.fitting_window(populations[0], start, end)
    return records.pooled_records(populations, *window, method, by_pod)


def compare_salmon(
    populations: Sequence[WhaleTallies],
    series: Mapping[str, pd.Series],
    *,
    start: int | None = None,
    end: int | None = None,
    method: Method = "report",
) -> pd.DataFrame:
    """The AIC that each salmon series gains, best first (Ward et al. 2013, Tables 8 and 9).

    Parameters
    ----------
    populations
        The populations to fit together. The first sets the window.
    series
        Fish by year, under each series' name. Each is set against no salmon over its own years.
    start, end, method
        As in `fit_whales`.

    Returns
    -------
    pandas.DataFrame
        Each rate's gain, which is positive if the series helps and never below -2, and its slope in
        logits for one SD. A series that cannot be fitted has the reason as its `note`.
    """
    base = _window_records(populations, start, end, method)
    table = []
    for name, salmon in series.items():
        row: dict[str, object] = {"series": name, "note": ""}
        try:
            for rate, all_rows in base.items():
                rows = records.with_salmon(all_rows, salmon.rename(None))
                model = records.regression(rows, ["population", "salmon"])
                row["years"] = rows["year"].nunique()
                row[f"{rate}_gain"] = aic(records.regression(rows, ["population"])) - aic(model)
                row[f"{rate}_slope"] = posterior_mode(model)[0][-1]
        except InputError as error:
            row = {"series": name, "note": str(error)}
        table.append(row)
    numbers = [f"{rate}_{part}" for part in ("gain", "slope") for rate in base]
    result = pd.DataFrame(table, columns=["series", "years", *numbers, "note"])
    result.insert(4, "total_gain", result["fecundity_gain"] + result["survival_gain"])
    return result.sort_values("total_gain", ascending=False, kind="stable", ignore_index=True)


def _candidates(measures: Sequence[str], salmon: bool, several: bool) -> dict[str, list[str]]:
    """Each model's terms. With several populations, each may respond in its own way."""

    def crossed(*terms: str) -> list[str]:
        return ["population", *terms, *(f"population:{term}" for term in terms)]

    each = "population × " if several else ""
    models: dict[str, list[str]] = {"null": []}
    if several:
        models["population"] = ["population"]
    models |= {f"{each}{measure}": crossed(measure) for measure in (*measures, "year")}
    if salmon:
        if several:
            models["population + salmon"] = ["population", "salmon"]
        models[f"{each}salmon"] = crossed("salmon")
        for measure in measures:
            models[f"{each}{measure} + {each}salmon"] = crossed(measure, "salmon")
            models[f"{each}{measure} × salmon"] = crossed(measure, "salmon", f"{measure}:salmon")
    return models


def _by_matriline(tallies: WhaleTallies) -> WhaleTallies:
    """The registry counted again, with "pod/matriline" in the place of each pod."""
    assert tallies.registry is not None
    whales = tallies.registry
    groups = pod_names(whales["pod"]) + "/" + pd.factorize(matrilines(whales))[0].astype(str)
    first, last = tallies.years[0], tallies.years[-1]
    return tally_whales(whales.assign(pod=groups), tallies.name, first, last)


def _densities(tallies: WhaleTallies, by_pod: bool) -> pd.DataFrame:
    """The counts of whales by year, and by pod if asked."""
    if not by_pod:
        return densities(tallies)
    pods = tallies.pods.groupby("pod")
    return pd.concat({pod: densities(replace(tallies, pods=rows)) for pod, rows in pods})


def compare_density(
    populations: Sequence[WhaleTallies],
    salmon: pd.Series | None = None,
    *,
    start: int | None = None,
    end: int | None = None,
    method: Method = "report",
    within: str = "population",
) -> pd.DataFrame:
    """AIC of models with density, salmon and population terms: one level of `compare_crowding`."""
    if within == "matriline":
        populations = [_by_matriline(x) for x in populations]
    by_pod = within != "population"
    crowding = pd.concat({x.name: _densities(x, by_pod) for x in populations})
    key = ["population", *["pod"] * by_pod, "predictor_year"]
    models = _candidates(list(crowding), salmon is not None, len(populations) > 1)
    table = []
    for rate, rows in _window_records(populations, start, end, method, by_pod).items():
        rows = rows.join(crowding, on=key).dropna()
        rows = rows if salmon is None else records.with_salmon(rows, salmon)
        if within == "matriline":
            rows["pod"] = rows["pod"].str.rpartition("/")[0].to_numpy()
        for name, terms in models.items():
            model = records.regression(rows, terms)
            density = model.design.columns.isin(crowding.columns)
            slope = posterior_mode(model)[0][density][0] if density.any() else np.nan
            table.append({"rate": rate, "model": name, "aic": aic(model), "density_slope": slope})
    result = pd.DataFrame(table)
    result.insert(3, "delta_aic", result["aic"] - result.groupby("rate")["aic"].transform("min"))
    return result


def compare_crowding(
    populations: Sequence[WhaleTallies],
    salmon: pd.Series | None = None,
    *,
    start: int | None = None,
    end: int | None = None,
    method: Method = "report",
) -> pd.DataFrame:
    """Whether the rates fall as whales grow more numerous (Ward et al. 2013, Tables 5 and 6).

    Six counts are tried as predictors: all whales, females and males, of any age or mature. Each
    is taken within the population, within the pod if there are several, and within the matriline
    if a registry is kept. Within pods and matrilines, fecundity has a level for each age class.
    The fits by matriline set no whale aside. So AICs compare only within one rate and one level.

    Parameters
    ----------
    populations
        The populations to fit together. The first sets the window.
    salmon
        Fish by year, to try beside each count. Only the years that it covers are fitted.
    start, end, method
        As in `fit_whales`.

    Returns
    -------
    pandas.DataFrame
        One row for each `rate`, `model` and level (`within`), with its `aic` and `delta_aic`.
        `density_slope` is in logits for one SD of the count; crowding would make it negative.
        `gain` is the AIC by which the model beats the best one that has no count.
    """
    levels = {
        "population": True,
        "pod": any(x.pods["pod"].nunique() > 1 for x in populations),
        "matriline": all(x.registry is not None for x in populations),
    }
    compare = partial(compare_density, populations, salmon, start=start, end=end, method=method)
    tables = [compare(within=x).assign(within=x) for x, possible in levels.items() if possible]
    table = pd.concat(tables, ignore_index=True)
    without = table["aic"].where(table["density_slope"].isna())
    best = without.groupby([table["within"], table["rate"]]).transform("min")
    return table.assign(gain=best - table["aic"])


def _deviations(base: Trials, groups: pd.Series) -> pd.DataFrame:
    """The mean and SD of each group's random effect, averaged over the spread between groups.

    At each spread the posterior is taken as normal (Laplace's approximation), which also gives
    the evidence for that spread.
    """
    members = pd.get_dummies(groups.to_numpy(), dtype=float)
    design = pd.concat([base.design, members], axis="columns")
    count = members.shape[1]
    means, variances, evidence = [], [], []
    for spread in _POD_SPREADS:
        model = replace(base, design=design, prior_sd=np.append(base.prior_sd, [spread] * count))
        mode, covariance = posterior_mode(model)
        means.append(mode[-count:])
        variances.append(np.diag(covariance)[-count:])
        volume = np.linalg.slogdet(covariance)[1] / 2 - count * np.log(spread)
        evidence.append(model.log_posterior(mode) + volume - (spread / _POD_SPREAD_PRIOR) ** 2 / 2)
    weight = softmax(evidence)
    mean = weight @ means
    sd = np.sqrt(weight @ (np.array(variances) + (np.array(means) - mean) ** 2))
    return pd.DataFrame({"deviation": mean, "sd": sd}, index=members.columns)


def pod_effects(
    populations: Sequence[WhaleTallies],
    *,
    start: int | None = None,
    end: int | None = None,
    method: Method = "report",
) -> pd.DataFrame:
    """Each pod's random effect on the logit of each rate (Ward et al. 2013, Table 3).

    Pod tallies give ages only by class, so fecundity has a level for each class, not a quartic.

    Parameters
    ----------
    populations
        The populations to fit together. The first sets the window.
    start, end, method
        As in `fit_whales`.

    Returns
    -------
    pandas.DataFrame
        The `deviation` of each pod from the average pod, shrunk towards it, and its `sd`.
    """
    tables = []
    for rate, rows in _window_records(populations, start, end, method, by_pod=True).items():
        model = records.regression(rows, l_pod=False)
        by_pod = rows.groupby(["population", "pod"], sort=False)
        pods = by_pod.size().index.to_frame(index=False).assign(rate=rate)
        tables.append(pods.join(_deviations(model, by_pod.ngroup())))
    return pd.concat(tables).sort_values(["rate", "population", "pod"], ignore_index=True)
