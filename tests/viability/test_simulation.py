from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from rkw.errors import InputError
from rkw.matrix import perturbed, projection_matrix
from rkw.matrix.lifecycle import FECUNDITY
from rkw.viability import (
    Catastrophe,
    Environment,
    assess,
    lognormal_environment,
    period_environment,
    simulate,
    simulation,
)
from tests.viability.plain import plain_totals


def one_stage(survival, fertility=0.0):
    return Environment(np.full((1, 1, 1, 1), survival), np.full((1, 1, 1, 1), fertility))


def test_projected_means_of_the_published_populations(srkw, nrkw):
    south, north = (assess(p, draws="none", years=35).mean for p in (srkw, nrkw))
    assert south[[10, 20, 30, 35]] == pytest.approx([84.4, 77.9, 71.2, 68.0], abs=0.25)
    assert north[[10, 20, 25, 30]] == pytest.approx([317, 374, 405, 439], abs=1.5)


@pytest.mark.parametrize(
    ("name", "draws", "expected", "within"),
    [
        ("SRKW", "poisson", (0.493, 0.780, 15), (0.03, 0.03, 1.5)),  # as published
        ("NRKW", "poisson", (0, 0.523, 238), (0.005, 0.03, 2.5)),
        ("SRKW", "binomial", (0.0002, 0.46, 33.7), (0.001, 0.02, 0.7)),
        ("NRKW", "binomial", (0, 0.003, 271), (0.001, 0.003, 0.8)),
    ],
)
def test_the_risks_of_the_published_populations(folder, name, draws, expected, within):
    result = assess(folder.population(name), draws=draws)
    found = result.extinction, result.quasi_extinction, result.expected_minimum
    for estimate, value, margin in zip(found, expected, within, strict=True):
        assert estimate.value == pytest.approx(value, abs=margin)


def test_the_model_as_described_does_not_give_the_published_risks(srkw):
    years = lognormal_environment(srkw.parameters, srkw.period_parameters)
    result = simulate(years, srkw.stage_counts, threshold=30)
    assert result.extinction.value < 0.005
    assert result.quasi_extinction.value == pytest.approx(0.62, abs=0.025)


@pytest.mark.parametrize("scale", [1, 40])  # small counts are inverted, large ones are not
def test_the_kernel_agrees_with_plain_numpy(srkw, scale):
    start = scale * srkw.stage_counts
    plain = plain_totals(srkw.period_parameters, start, 60, 5_000, 1)
    fast = simulate(period_environment(srkw.period_parameters), start, years=60, replicates=5_000)
    for year in (1, 10, 60):
        assert stats.ks_2samp(plain[:, year], fast.paths[:, year]).pvalue > 0.001
    assert stats.ks_2samp(plain[:, 1:].min(axis=1), fast.minima).pvalue > 0.001


@pytest.mark.parametrize("draws", ["binomial", "poisson", "none"])
@pytest.mark.parametrize("seed", range(3))
def test_the_simulated_mean_is_the_matrix_projection(draws, seed):
    rng = np.random.default_rng(seed)
    periods, start = rng.uniform(0.3, 1, (3, 10)), rng.integers(0, 30, 7)
    result = simulate(period_environment(periods), start, draws=draws, years=8, seed=seed)
    mean = projection_matrix(periods).mean(axis=0)
    expected = [(np.linalg.matrix_power(mean, year) @ start).sum() for year in range(9)]
    assert (np.abs(result.mean - expected) <= 4 * result.sd / 100 + 1e-9).all()
    np.testing.assert_allclose(result.sd, result.paths.std(axis=0, ddof=1), atol=1e-5)


def test_only_poisson_survivors_can_outnumber_those_at_risk(srkw):
    barren = perturbed(srkw.period_parameters, FECUNDITY, -1)
    changes = {
        draws: np.diff(assess(srkw, periods=barren, draws=draws, replicates=2_000).paths)
        for draws in ("binomial", "poisson")
    }
    assert changes["binomial"].max() == 0
    assert changes["poisson"].max() > 0


@pytest.mark.parametrize("draws", ["binomial", "poisson"])
def test_an_extinct_population_stays_at_zero(srkw, draws):
    few = replace(srkw, stage_counts=np.array([0, 1, 1, 0, 0, 1, 0]))
    result = assess(few, draws=draws, replicates=2_000)
    gone = np.maximum.accumulate(result.paths == 0, axis=1)
    assert gone.any()
    assert not result.paths[gone].any()
    np.testing.assert_allclose(result.fallen[0], gone.mean(axis=0))


def test_risk_and_its_error_where_the_answer_is_known():
    result = simulate(one_stage(0.9), [2], years=5, threshold=1)
    alive = 0.9**5
    for found, exact in ((result.extinction, (1 - alive) ** 2), (result.risk(1), 1 - alive**2)):
        assert found.error == pytest.approx((exact * (1 - exact) / 10_000) ** 0.5, rel=0.05)
        assert found.value == pytest.approx(exact, abs=4 * found.error)
    assert result.years_to_risk(0.5) == 4
    assert result.years_to_risk(0.9) is None


def test_recovery_is_the_first_arrival_at_a_target():
    result = simulate(one_stage(1.0, 1.0), [1], draws="none", years=5, replicates=3, targets=[8])
    assert [result.recovery(8, years).value for years in (2, 3, 5)] == [0, 1, 1]
    with pytest.raises(InputError, match="did not follow 9 whales"):
        result.recovery(9, 3)


@pytest.mark.parametrize("draws", ["binomial", "none"])
def test_catastrophes_kill_their_share_as_often_as_they_should(draws):
    event = Catastrophe(0.2, 0.3)
    after = simulate(one_stage(1.0), [1000], draws=draws, years=1, catastrophe=event).minima
    assert (after < 1000).mean() == pytest.approx(0.2, abs=0.015)
    assert after[after < 1000].mean() == pytest.approx(700, abs=1.5)


def test_the_ceiling_is_reached_and_never_passed(nrkw):
    assert assess(nrkw, ceiling=300, replicates=500).paths.max() == 300


def test_each_future_keeps_one_set_of_uncertain_rates():
    survival = np.array([0.0, 1.0]).reshape(2, 1, 1, 1)
    result = simulate(Environment(survival, 0 * survival), [5], years=20, replicates=100)
    assert sorted(result.minima) == [0] * 50 + [5] * 50


def test_results_depend_on_the_seed_and_not_on_the_cores(srkw, monkeypatch):
    runs = []
    for cores, seed in ((1, 7), (5, 7), (5, 8)):
        monkeypatch.setattr(simulation, "usable_cores", lambda cores=cores: cores)
        runs.append(assess(srkw, replicates=2_345, seed=seed))
    np.testing.assert_array_equal(runs[0].paths, runs[1].paths)
    np.testing.assert_array_equal(runs[0].sd, runs[1].sd)
    assert (runs[0].paths != runs[2].paths).mean() > 0.5


@pytest.mark.parametrize(
    ("start", "settings", "cause"),
    [
        ([5], {"replicates": 0}, "replicates must be"),
        ([5], {"years": 1001}, "years must be"),
        ([5], {"seed": -1}, "seed must be"),
        ([5], {"draws": "normal"}, "draws must be one of"),
        ([5], {"ceiling": 4}, "below the 5 whales alive"),
        ([5], {"years": 1000, "replicates": 1}, "grows past"),
        ([5.5], {}, "whole whales"),
        ([-5], {}, "none negative"),
        ([5, 5], {}, "must be 1 counts"),
    ],
)
def test_impossible_runs_are_refused(start, settings, cause):
    with pytest.raises(InputError, match=cause):
        simulate(one_stage(1.0, 0.5), start, **settings)


def test_impossible_ingredients_are_refused(srkw):
    with pytest.raises(InputError, match="mortality must be from 0 to 1"):
        Catastrophe(0.1, 30)
    with pytest.raises(InputError, match="at least two periods"):
        lognormal_environment(srkw.parameters, [srkw.parameters])
    with pytest.raises(InputError, match="sets, kinds, stages, stages"):
        Environment(np.eye(2), np.eye(2))
