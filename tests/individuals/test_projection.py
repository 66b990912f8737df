"""Each rule on a population so small, and rates so extreme, that its effect is certain."""

import numpy as np
import pandas as pd
import pytest

from rkw.errors import InputError
from rkw.individuals import RateDraws, SalmonSwings, project, projection, starting_whales
from rkw.individuals.tallies import tally_whales
from tests.individuals import simulated
from tests.individuals.simulated import certain, group

COW, BULL = ("F", 20, "a"), ("M", 20, "b")
STEADY = SalmonSwings(sd=0)


def path(rates, start, years=4, **settings):
    runs = project(rates, start, years=years, replicates=20, **settings).whales()
    assert (runs == runs[0]).all()
    return runs[0].tolist()


def test_no_births_in_successive_years():
    assert path(certain(), group(COW, BULL)) == [2, 3, 3, 4, 4]
    assert path(certain(), group((*COW, "J", True), BULL)) == [2, 2, 3, 3, 4]


def test_a_mother_rests_even_if_her_calf_dies():
    """Calves live only in a glut. Hers dies in year 1, so year 2 has none, glut or not."""

    class Glut(SalmonSwings):
        def draw(self, runs, years, rng):
            return np.tile([0.0, 0, 1, 1], (runs, 1))

    rates = certain(dies=[0], survival_slope=np.array([120.0]), salmon_mean=1.0)
    assert path(rates, group(COW, BULL), 3, swings=Glut()) == [2, 2, 2, 3]


def test_females_calve_from_10_to_42():
    assert path(certain(), group(("F", 7, "a"), BULL)) == [2, 2, 2, 3, 3]
    assert path(certain(), group(("F", 41, "a"), BULL)) == [2, 3, 3, 3, 3]
    assert path(certain(), group(("F", 42, "a"), BULL)) == [2] * 5


def test_a_birth_needs_a_male_over_12_from_another_matriline():
    assert path(certain(), group(COW)) == [1] * 5
    assert path(certain(), group(COW, ("M", 20, "a"))) == [2] * 5
    assert path(certain(), group(COW, ("M", 10, "b"))) == [2, 2, 2, 3, 3]
    assert path(certain(), group(COW, ("M", 20, "a"), BULL), 1) == [3, 4]


def test_a_son_belongs_to_his_mothers_matriline():
    """The only other male dies in year 1, so the son's maturity brings no more calves."""
    assert path(certain(dies=[5]), group(COW, ("M", 30, "b")), 18) == [2] * 19


def test_a_calf_is_lost_with_its_mother():
    assert path(certain(dies=[2]), group(COW, BULL), 1) == [2, 1]
    assert path(certain(dies=[2], calves_at=[]), group(COW, ("U", 1, "a")), 1) == [2, 1]


@pytest.mark.parametrize(
    ("whale", "stage", "years"),
    [(("F", 8), 2, 2), (("F", 40), 3, 3), (("M", 8), 4, 2), (("M", 19), 5, 3), (("M", 0), 1, 1)],
)
def test_a_whale_dies_on_entering_a_fatal_stage(whale, stage, years):
    assert path(certain(dies=[stage]), group((*whale, "a"))).index(0) == years


def test_pods_keep_their_calves_and_their_own_survival():
    start = group((*COW, "K"), (*BULL, "J"), (*BULL, "L"))
    futures = project(certain(pod_effects={"L": np.array([-120.0])}), start, years=1, replicates=3)
    assert futures.pods == ("J", "K", "L")
    assert futures.by_pod[0, 0].tolist() == [[1, 1, 1], [1, 2, 0]]


@pytest.mark.parametrize(("share", "females"), [(0.0, 1), (1.0, 3)])
def test_unknown_and_newborn_sexes_follow_the_sex_ratio(share, females):
    futures = project(certain(female_share=share), group(COW, BULL, ("U", 2, "a")), years=1)
    assert (futures.females[0, :, 1] == females).all()


def test_unknown_sexes_are_drawn_afresh_in_each_run():
    futures = project(certain(female_share=0.3), group(*[("U", 2, "a")] * 10), years=1)
    assert futures.females[0, :, 0].mean() == pytest.approx(3, abs=0.06)
    assert futures.females[0, :, 0].var() == pytest.approx(2.1, rel=0.06)


def test_salmon_act_on_this_years_survival_and_next_years_births():
    class Famine(SalmonSwings):
        def draw(self, runs, years, rng):
            return np.tile([-1.0, 0, -1, 0], (runs, 1))

    steep = {"salmon_mean": 1.0, "fecundity_slope": np.array([120.0])}
    assert path(certain(**steep), group(COW, BULL), 3, swings=Famine()) == [2, 2, 3, 3]
    steep = {"salmon_mean": 1.0, "survival_slope": np.array([120.0])}
    assert path(certain(**steep), group(BULL), 3, swings=Famine()) == [1, 1, 0, 0]


def test_a_run_keeps_one_draw_unless_each_whale_is_to_take_its_own():
    """One draw kills all and the other none."""
    both = zip(vars(certain()).values(), vars(certain(dies=range(6))).values(), strict=True)
    rates = RateDraws(*(np.concatenate(pair) for pair in list(both)[:5]))
    left = {
        by: project(rates, group(*[BULL] * 40), years=1, replicates=400, coefficients=by).whales()
        for by in ("run", "whale")
    }
    assert set(left["run"][:, 1]) == {0, 40}
    assert left["whale"][:, 1].mean() == pytest.approx(20, abs=0.6)
    assert left["whale"][:, 1].std() == pytest.approx(10**0.5, rel=0.15)


def test_salmon_swings():
    rng = np.random.default_rng(1)
    logs = np.log1p(SalmonSwings(detrend=False).draw(4000, 30, rng))
    assert np.corrcoef(logs[:, :-1].ravel(), logs[:, 1:].ravel())[0, 1] == pytest.approx(
        0.7, abs=0.01
    )
    assert (logs[:, 1:] - 0.7 * logs[:, :-1]).std() == pytest.approx(0.2, rel=0.01)
    assert np.exp(logs).mean() == pytest.approx(1, abs=0.01)
    lines = np.polyfit(np.arange(31), SalmonSwings().draw(50, 30, rng).T, 1)
    assert np.abs(lines).max() < 1e-12
    with pytest.raises(InputError, match="autocorrelation must be between"):
        SalmonSwings(autocorrelation=1)


def test_the_kernel_agrees_with_a_plain_simulation():
    rng, fish = np.random.default_rng(7), pd.Series(9e5, range(2000, 2021))
    first = simulated.founders(60, 2000, rng)
    ends = [
        sum(x["died"] is None for x in simulated.live([dict(x) for x in first], fish, rng))
        for _ in range(400)
    ]
    start = starting_whales(tally_whales(simulated.registry(first), "Sim", 2000, 2000), 2000)
    ours = project(simulated.true_rates(), start, 9e5, years=20, swings=STEADY).whales()[:, -1]
    assert ours.mean() == pytest.approx(np.mean(ends), abs=3.5 * ours.std() / 20)
    assert ours.std() == pytest.approx(np.std(ends), rel=0.12)


def test_levels_share_their_luck_and_nothing_else_matters(southern, southern_model, monkeypatch):
    def run(chinook, **settings):
        start = starting_whales(southern, 2011)
        return project(southern_model.rates, start, chinook, **{"replicates": 600} | settings)

    both = run([1_200_000, 1_200_001, 1_400_000])
    assert (both.whales(1_200_000) == both.whales(1_200_001)).mean() > 0.99
    assert (run(1_400_000, years=10).whales() == both.whales(1_400_000)[:, :11]).all()
    assert (run(1_200_000, seed=1).whales() != both.whales()).mean() > 0.5
    monkeypatch.setattr(projection, "usable_cores", lambda: 1)
    assert (run(1_200_000, replicates=300).whales() == both.whales()[:300]).all()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"chinook": -1}, "a salmon level must be from 0"),
        ({"chinook": float("nan")}, "a salmon level must be from 0"),
        ({"chinook": [1, 1]}, "each once"),
        ({"chinook": 5}, "fitted without salmon"),
        ({"years": 0}, "years must be"),
        ({"years": 1000, "replicates": 1_000_000}, "fewer replicates or years"),
        ({"years": 300, "replicates": 1}, "no density dependence"),
        ({"coefficients": "pod"}, "by 'run' or by 'whale'"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        project(certain(female_share=0.9), group(COW, BULL), **settings)
