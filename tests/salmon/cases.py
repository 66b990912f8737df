"""Small salmon data sets and folders that the salmon tests share."""

import shutil
from dataclasses import replace

import numpy as np
import pandas as pd

from rkw.bundle import DEFAULT_DATA
from rkw.inputs.salmon import read_salmon
from rkw.salmon import Key

YEARS = pd.RangeIndex(1979, 2012)
#: The links on the fall aggregate that the report's method selects for the Southern Residents.
BOTH_LINKS = ("female1_fecundity:2", "female2_survival:0")


def wavy(seed, mean=100_000):
    """A made-up run with no tie to any whale."""
    return pd.Series(mean * np.random.default_rng(seed).lognormal(0, 0.3, len(YEARS)), YEARS)


def steady(value):
    return pd.Series(float(value), YEARS)


def salmon_with(**series):
    """Only these series, under the bundled stock table. `PS_h` is PS's harvest rate."""
    measures = {"": "terminal_run", "h": "harvest_rate", "o": "ocean_abundance"}
    held = {}
    for name, values in series.items():
        stock, _, kind = name.partition("_")
        held[Key(stock, species="chum") if kind == "chum" else Key(stock, measures[kind])] = values
    return replace(read_salmon(), held=held)


def with_rates(population, **rates):
    return replace(population, rates=population.rates.assign(**rates))


def folder_with(path, salmon=None, **files):
    """A folder with the published whale rates, and a salmon file or any other given as text."""
    path.mkdir(exist_ok=True)
    shutil.copy(DEFAULT_DATA / "vital_rates.csv", path)
    if salmon is not None:
        rows = [
            (year, key.species, key.stock, key.measure, value)
            for key, series in salmon.held.items()
            for year, value in series.items()
        ]
        columns = ["year", "species", "stock", "measure", "value"]
        pd.DataFrame(rows, columns=columns).to_csv(path / "salmon.csv", index=False)
    for name, text in files.items():
        (path / f"{name}.csv").write_text(text, encoding="utf-8")
    return path


def public_folder(path, public):
    shutil.copy(public / "salmon.csv", folder_with(path))
    return path
