"""From a registry of whales to counts by year and class, which name no whale and no mother."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rkw.individuals.stages import age_class

#: The year from which Ward et al. (2013) project.
PUBLISHED_END = 2011
NO_POD, ALL_PODS = "no pod", "all"

AGE_KEY = ["year", "sex", "age"]
POD_KEY = ["year", "pod", "sex", "age_from"]
LIVING_KEY = ["year", "pod", "sex", "age"]
AGE_COUNTS = ["at_risk", "survivors", "births", "could_calve", "calved", "calved_next_year"]
POD_COUNTS = [*AGE_COUNTS, "deaths_left_out"]


@dataclass(frozen=True, eq=False)
class WhaleTallies:
    """One population's whales, counted by year and class.

    A whale is `at_risk` in every year from its birth to its death, and one of the `survivors`
    in all but the year of its death. `births` are viable calves, in the row of their mother.
    `could_calve` counts the females that did not calve the year before and are not excluded;
    `calved` and `calved_next_year` are parts of it.
    """

    name: str
    ages: pd.DataFrame
    """Counts by year, sex and age."""
    pods: pd.DataFrame
    """Counts by year, pod, sex and age class, with the deaths that survival models leave out."""
    living: pd.DataFrame
    """The `whales` alive at the end of a few years, by pod, sex and age."""
    registry: pd.DataFrame | None = None
    """The whales themselves, where the data folder keeps them. They give the matrilines."""

    @property
    def years(self) -> range:
        """The years that were counted."""
        return range(int(self.pods["year"].min()), int(self.pods["year"].max()) + 1)

    @property
    def counts(self) -> pd.Series:
        """The number of whales alive at the end of each year."""
        alive = self.pods.groupby("year")["survivors"].sum()
        return alive.reindex(self.years, fill_value=0).rename("whales")


def plain_id(name: str) -> str:
    """A whale's name without case, punctuation or leading zeros, so that K3 matches K003."""
    bare = re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())
    return re.sub(r"(?<!\d)0+(?=\d)", "", bare)


def pod_names(pods: pd.Series) -> pd.Series:
    """Pods as they are spoken of: J, K and L for a registry's J001, K001 and L001."""
    if pods.dropna().astype("str").str.fullmatch(r"[A-Z]0*1").all():
        pods = pods.astype("str").str[0]
    return pods.astype("str").fillna(NO_POD).replace(ALL_PODS, f"{ALL_PODS} (pod)")


def _whale_years(
    whales: pd.DataFrame, years: range, no_fecundity: Iterable[str], no_death: Iterable[str]
) -> pd.DataFrame:
    """One row for each year of each viable whale's life, with what it adds to each count."""
    whales = whales[whales["viable"].astype(bool)].reset_index(drop=True)
    first = whales["born"].clip(lower=years[0]).to_numpy(int)
    last = whales["died"].fillna(years[-1]).clip(upper=years[-1]).to_numpy(int)
    lives = whales.assign(
        pod=pod_names(whales["pod"]), first=first, plain=whales["id"].map(plain_id)
    )
    rows = lives.loc[lives.index.repeat(np.maximum(last - first + 1, 0))]
    year = (rows["first"] + rows.groupby(level=0).cumcount()).to_numpy()

    calves = whales.groupby(["mother", whales["born"].astype(int)]).size()

    def births(offset: int) -> np.ndarray:
        when = pd.MultiIndex.from_arrays([rows["id"], year + offset])
        return calves.reindex(when, fill_value=0).to_numpy(int) if len(calves) else 0 * year

    born = births(0) * (rows["sex"] != "M").to_numpy()  # a male mother is a slip in the records
    dies = rows["died"].to_numpy(float) == year
    counted = ((rows["sex"] == "F") & ~rows["plain"].isin(map(plain_id, no_fecundity))).to_numpy()
    could_calve = counted & ((births(-1) == 0) | (born > 0))  # a recorded birth is never dropped
    age = year - rows["born"].to_numpy(int)
    return pd.DataFrame(
        {
            "year": year,
            "pod": rows["pod"].to_numpy(),
            "sex": rows["sex"].to_numpy(),
            "age": age,
            "age_from": age_class(age),
            "at_risk": 1,
            "survivors": ~dies,
            "births": born,
            "could_calve": could_calve,
            "calved": could_calve & (born > 0),
            "calved_next_year": could_calve & (born == 0) & (births(1) > 0),
            "deaths_left_out": dies & rows["plain"].isin(map(plain_id, no_death)).to_numpy(),
        }
    )


def tally_whales(
    whales: pd.DataFrame,
    name: str,
    first_year: int,
    last_year: int,
    no_fecundity: Iterable[str] = (),
    no_death: Iterable[str] = (),
) -> WhaleTallies:
    """Count the whales of a registry by year and class.

    `whales` has the columns id, sex (F, M or U), born, died, mother, pod, matriline and viable.
    The females in `no_fecundity` are left out of the fecundity model, and the deaths of the
    whales in `no_death` out of the survival model. Both still count in every summary.
    """
    rows = _whale_years(whales, range(first_year, last_year + 1), no_fecundity, no_death)
    alive = rows[rows["survivors"] & rows["year"].isin([PUBLISHED_END, last_year])]
    return WhaleTallies(
        name,
        ages=rows.groupby(AGE_KEY)[AGE_COUNTS].sum().reset_index(),
        pods=rows.groupby(POD_KEY)[POD_COUNTS].sum().reset_index(),
        living=alive.groupby(LIVING_KEY).size().rename("whales").reset_index(),
        registry=whales,
    )
