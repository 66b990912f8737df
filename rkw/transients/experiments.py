"""The experiments of Mock and Testa (2007): what each one varies, and a way to run them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rkw.errors import InputError
from rkw.limits import DEFAULT_SEED, MAX_YEARS
from rkw.transients.community import AGE_CLASSES, Model
from rkw.transients.measures import summarise
from rkw.transients.setup import AS_WRITTEN, SINGLE_PREY, THREE_PREY, Setup
from rkw.transients.simulation import Progress, Run, simulate_many

RUNS = 5
#: Multiples of the calibrated encounter rate (Figure 12).
ENCOUNTER_MULTIPLES = (0.7, 0.8, 0.85, 0.9, 0.95, 1, 1.1, 1.2, 1.35, 1.5)
#: The six parameters of Figure 13. The values are ours, and span those that its text mentions.
SENSITIVITY = {
    "abortion_threshold": (0.7, 0.72, 0.74, 0.76, 0.78, 0.8),
    "no_milk_threshold": (0.7, 0.72, 0.74, 0.76, 0.78, 0.8),
    "starvation_threshold": (0.66, 0.68, 0.7, 0.72, 0.74, 0.76),
    "gut_capacity": (0.04, 0.045, 0.05, 0.055, 0.06, 0.07),
    "milk_efficiency": (0.45, 0.55, 0.65, 0.75, 0.85, 0.95),
    "prey_digestion": (0.7, 0.75, 0.8, 0.85, 0.9, 0.95),
}
#: The community that has each optimum group size (Figure 14).
OPTIMA = {2: "optimum-2", 3: SINGLE_PREY, 4: "optimum-4", 5: "optimum-5"}
#: Shares of capacity left in a regime shift, beside the one in the data files (Figure 19).
MILDER_SHIFTS = (0.7, 0.85)
CHANCES = (0, 0.2, 0.4, 0.6, 0.8, 1)

#: Models by the name and value of what sets them apart.
Design = dict[tuple[str, float], Model]


@dataclass(frozen=True, eq=False)
class Experiment:
    """The `runs` of each setting, and a `table` with one row a run.

    The table has the `parameter` that was varied, its `value`, the number of the `run`, and
    then the measures of `summarise`.
    """

    runs: Mapping[tuple[str, float], list[Run]]
    table: pd.DataFrame

    @property
    def means(self) -> pd.DataFrame:
        """Means over the runs of each setting. `extinct` is the share that lose all whales."""
        table = self.table.assign(extinct=self.table["extinction_year"].notna())
        return table.drop(columns="run").groupby(["parameter", "value"], sort=False).mean()


def vary(model: Model, /, **values: Iterable[float]) -> Design:
    """A design that changes each named parameter in turn, with the others held.

    `encounter_multiple` multiplies every encounter rate.
    """
    return {
        (name, value): _scaled(model, value)
        if name == "encounter_multiple"
        else model.changed(**{name: value})
        for name, tried in values.items()
        for value in tried
    }


def _scaled(model: Model, multiple: float) -> Model:
    names = [f"{age}_encounter_rate" for age in AGE_CLASSES]
    prey = (replace(s, **{name: multiple * getattr(s, name) for name in names}) for s in model.prey)
    return replace(model, prey=tuple(prey))


def regime_shifts(model: Model, shares: Iterable[float]) -> Design:
    """A model as it is, and with other shares of capacity left in its regime shifts."""
    own = next((event.value for event in model.events if event.kind == "capacity"), 1)
    design = {("capacity_left", own): model}
    for share in shares if own != 1 else ():
        events = (replace(e, value=share) if e.kind == "capacity" else e for e in model.events)
        design["capacity_left", share] = replace(model, events=tuple(events))
    return design


def sooner(model: Model, years: int) -> Model:
    """A model with every event brought forward, by at most `years`, for a shorter run."""
    years = min([years, *(event.first_year for event in model.events)])
    events = (
        replace(e, first_year=e.first_year - years, last_year=e.last_year - years)
        for e in model.events
    )
    return replace(model, events=tuple(events))


def run_experiment(
    design: Design,
    years: int = MAX_YEARS,
    runs: int = RUNS,
    seed: int = DEFAULT_SEED,
    progress: Progress = None,
) -> Experiment:
    """Run every model of a design several times, on all cores."""
    if not design:
        raise InputError("an experiment needs at least one setting")
    results = simulate_many(list(design.values()), years, runs, seed, progress)
    by_setting = dict(zip(design, results, strict=True))
    rows = [
        {"parameter": name, "value": value, "run": number} | summarise(run)
        for (name, value), repeats in by_setting.items()
        for number, run in enumerate(repeats, 1)
    ]
    return Experiment(by_setting, pd.DataFrame(rows))


def published_design(setup: Setup, name: str) -> Design:
    """The settings of one of the report's experiments.

    The names are `single-prey`, `encounter-rate`, `thresholds`, `group-size`, `meeting` and
    `three-prey`.
    """
    match name:
        case "single-prey":
            models = [setup.model(community) for community in (SINGLE_PREY, AS_WRITTEN)]
            return {("starved_hunting", model.biology.starved_hunting): model for model in models}
        case "three-prey":
            return regime_shifts(setup.model(THREE_PREY), MILDER_SHIFTS)
        case "encounter-rate":
            return vary(setup.model(), encounter_multiple=ENCOUNTER_MULTIPLES)
        case "thresholds":
            return vary(setup.model(), **SENSITIVITY)
        case "group-size":
            return {("optimum", size): setup.model(place) for size, place in OPTIMA.items()}
        case "meeting":  # first among acquaintances alone, then with a meeting every day
            familiar = vary(setup.model().changed(stranger_chance=0), meeting_chance=CHANCES)
            return familiar | vary(setup.model().changed(meeting_chance=1), stranger_chance=CHANCES)
    raise InputError(f"there is no experiment {name!r}")


def event_responses(experiment: Experiment) -> pd.DataFrame:
    """How the mean number of whales in each setting responds to each event of its model.

    It gives the mean in the 30 years `before` the event, and the year and number of the lowest
    point from its start until 100 years past its end.
    """
    rows = []
    for (_, value), runs in experiment.runs.items():
        whales = np.mean([run.whales for run in runs], axis=0)
        for event in runs[0].model.events:
            start, end = event.first_year, event.last_year + 1
            if 0 < start < len(whales):
                nadir = start + int(np.argmin(whales[start : end + 100]))
                before = whales[max(start - 30, 0) : start].mean()
                rows.append(
                    (value, event.species, event.kind, start, end, before, nadir, whales[nadir])
                )
    return pd.DataFrame(
        rows, columns=["value", "species", "kind", "start", "end", "before", "nadir_year", "nadir"]
    )
