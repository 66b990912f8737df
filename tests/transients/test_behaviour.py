"""What Mock and Testa (2007) found, over several seeds. The bounds come from their text."""

from dataclasses import replace

import numpy as np
import pytest

from rkw.transients import Event, measures, run_experiment, vary
from rkw.transients.experiments import event_responses


@pytest.fixture(scope="module")
def usual(model):
    return run_experiment({("runs", 1): model}, years=320, runs=3, seed=1)


def test_fifty_whales_grow_at_about_three_percent_and_then_persist(usual):
    table = usual.table
    assert table["growth"].between(1.02, 1.04).all()
    assert table["fewest"].min() >= 135 and table["most"].max() <= 280


def test_a_whale_kills_about_one_seal_a_day_in_a_group_near_the_optimum(usual):
    assert usual.table["consumption"].between(0.9, 1.1).all()
    assert usual.table["group_size"].between(2.5, 3.5).all()


def test_troughs_of_whales_follow_those_of_seals_by_decades(usual):
    lags = np.concatenate([measures.trough_lags(run) for run in usual.runs["runs", 1]])
    assert len(lags) >= 5 and 16 <= np.median(lags) <= 38


def test_whales_die_out_with_few_encounters_and_cycle_with_many(model, usual):
    result = run_experiment(vary(model, encounter_multiple=[0.7, 1.3]), years=240, runs=2, seed=2)
    few, many = (rows for _, rows in result.table.groupby("value"))
    assert few["extinction_year"].notna().all() and many["extinction_year"].isna().all()
    assert (many["whales_sd"] > 2 * usual.table["whales_sd"].max()).all()
    for run in result.runs["encounter_multiple", 1.3]:
        assert len(measures.troughs(run.whales)) >= 2


def test_whales_go_on_falling_for_years_after_a_regime_shift_ends(model):
    shift = replace(model, events=(Event("Harbour seal", "capacity", 60, 89, 0.85),))
    [response] = event_responses(run_experiment({("runs", 1): shift}, 150, 3, seed=3)).itertuples()
    assert response.nadir < 0.6 * response.before
    assert response.nadir_year >= response.end + 10


def test_the_written_rule_starves_adults_where_ours_spares_them(setup):
    lean = (Event("Harbour seal", "capacity", 1, 9, 0.7),)
    design = {
        (name, 1): replace(setup.model(name), events=lean) for name in ("single-prey", "as-written")
    }
    left = run_experiment(design, years=6, runs=3, seed=4).table.groupby("parameter")["fewest"]
    assert left.max()["as-written"] < 10 and left.min()["single-prey"] > 30
