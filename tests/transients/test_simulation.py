from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from rkw.errors import InputError
from rkw.transients import Event, run_experiment, simulate, simulation, summarise, vary, world


def test_the_census_adds_up(model):
    years = simulate(model, 40, seed=5).years
    change = years["births"] - years["starved"] - years["other_deaths"]
    assert (np.diff(years["whales"]) == change[:-1]).all()
    survivors = years.filter(like="_surviving").sum(axis=1)
    assert (survivors[:-1].to_numpy() == (years["whales"] - years["calves"])[1:].to_numpy()).all()


def test_a_run_that_loses_all_its_whales_ends_cleanly(model):
    run = simulate(model.changed(encounter_rate=0), 5)
    assert run.whales.tolist() == [50, 0, 0, 0, 0]
    assert run.extinction_year == 1
    assert run.prey.iloc[-1, 0] == pytest.approx(1.4e6, rel=0.01)
    found = summarise(run)
    assert found["whales"] == found["growth"] == 0 and np.isnan(found["consumption"])


def test_a_run_that_loses_all_its_prey_ends_cleanly(model):
    run = simulate(replace(model, events=(Event("Harbour seal", "harvest", 2, 2, 1e7),)), 6)
    assert run.whales[2] > 40 and run.extinction_year in (3, 4)
    assert run.prey.iloc[3:, 0].tolist() == [0, 0, 0]
    assert summarise(run)["prey"] == 0


@pytest.mark.parametrize("founders", [0, 1])
def test_a_run_with_next_to_no_whales_works(calm, founders):
    run = simulate(calm.changed(founders=founders), 1)
    assert summarise(run)["whales"] == founders
    assert run.mean_group_size == 1 if founders else np.isnan(run.mean_group_size)


def test_a_seed_gives_the_same_runs_on_any_number_of_cores(model, monkeypatch):
    tables = []
    for cores in (1, 3):
        monkeypatch.setattr(simulation, "usable_cores", lambda cores=cores: cores)
        tables.append(run_experiment(vary(model, meeting_chance=[0.1, 1]), 8, 2, seed=7).table)
    pd.testing.assert_frame_equal(*tables)
    assert tables[0]["group_size"].nunique() == 4


def test_too_many_whales_stop_every_run(model, monkeypatch):
    monkeypatch.setattr(world, "MAX_WHALES", 55)
    with pytest.raises(InputError, match="passed the limit of 55"):
        run_experiment(vary(model, encounter_multiple=[2]), runs=4)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"gut": 1}, "'gut' is not a parameter"),
        ({"prey_digestion": 1.2}, "prey_digestion must be from 0.01 to 1, not 1.2"),
        ({"gut_capacity": float("nan")}, "gut_capacity must be from"),
        ({"founders": 2.5}, "founders must be a whole number"),
        ({"starvation_threshold": 0.9}, "must be below hunger_threshold"),
        ({"encounter_rate": 0.5}, "would meet 700,000 animals a day"),
    ],
)
def test_a_bad_parameter_is_refused(model, changes, message):
    with pytest.raises(InputError, match=message):
        model.changed(**changes)


def test_a_bad_length_is_refused(model):
    with pytest.raises(InputError, match="years must be a whole number from 1"):
        simulate(model, 0)
