import numpy as np
import pytest

from rkw.errors import InputError
from rkw.matrix import (
    analyse,
    generation_time,
    growth_rate,
    life_expectancy,
    net_reproductive_rate,
    projection_matrix,
    split_matrix,
)


def test_the_published_populations(srkw, nrkw):
    south, north = analyse(srkw.matrix), analyse(nrkw.matrix)
    assert (south.growth_rate, north.growth_rate) == pytest.approx((0.99067, 1.01632), abs=5e-6)
    assert (south.damping_time(), north.damping_time()) == pytest.approx((35.1, 24.3), abs=0.05)
    lives = [life_expectancy(split_matrix(p.parameters)[0])[0] for p in (srkw, nrkw)]
    assert lives == pytest.approx([24.8, 29.6], abs=0.05)
    assert south.notes == north.notes == ()


@pytest.mark.parametrize("seed", range(20))
def test_eigenvectors_and_derivatives_of_random_matrices(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.uniform(0.01, 1, (size := rng.integers(2, 8), size))
    result = analyse(matrix)
    rate, stable, value = result.growth_rate, result.stable_stage, result.reproductive_value
    np.testing.assert_allclose(matrix @ stable, rate * stable)
    np.testing.assert_allclose(value @ matrix, rate * value)
    assert result.elasticity.sum() == pytest.approx(1)
    steps = 1e-6 * np.eye(size**2).reshape(size, size, size, size)
    slopes = (growth_rate(matrix + steps) - growth_rate(matrix - steps)) / 2e-6
    np.testing.assert_allclose(result.sensitivity, slopes, atol=1e-7)


def test_immortal_males_do_not_hide_a_decline(srkw):
    rates = srkw.parameters
    rates[[4, 6]] = 1
    result = analyse(projection_matrix(rates))
    assert result.growth_rate == pytest.approx(growth_rate(srkw.matrix))
    np.testing.assert_allclose(result.elasticity, analyse(srkw.matrix).elasticity, atol=1e-12)
    assert "eigenvalue of 1.0000" in result.notes[0]
    assert result.breeding.tolist() == [True] * 4 + [False] * 3


def test_an_imprimitive_matrix_has_a_growth_rate_but_no_damping_time():
    result = analyse([[0, 0, 6], [1 / 2, 0, 0], [0, 1 / 3, 0]])
    assert result.growth_rate == pytest.approx(1)
    np.testing.assert_allclose(result.stable_stage, [0.6, 0.3, 0.1])
    assert result.damping_time() == np.inf
    assert "imprimitive" in result.notes[0]


def test_a_single_stage():
    result = analyse([[1.1]])
    assert (result.growth_rate, result.elasticity[0, 0]) == pytest.approx((1.1, 1))
    assert result.damping_time() == 0


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (np.zeros((3, 3)), "all zero"),
        ([[0, 0], [0.5, 0.9]], "nothing reproduces"),
        ([[0, 1, 2], [0.5, 0, 0]], "must be square"),
        ([[0, 1], [-0.5, 0]], "row 2, column 1 is negative"),
        ([[0, np.nan], [0.5, 0]], "row 1, column 2 is missing"),
        ([[0.5, 1], [0, 0.5]], "repeated eigenvalue"),
    ],
)
def test_a_matrix_that_cannot_be_analysed_says_why(matrix, cause):
    with pytest.raises(InputError, match=cause):
        analyse(matrix)


def test_lifetime_measures_of_a_life_that_breeds_once():
    survival, fertility = [[0, 0], [0.5, 0]], [[0, 8], [0, 0]]
    assert life_expectancy(survival).tolist() == [1.5, 1]
    assert net_reproductive_rate(survival, fertility) == pytest.approx(4)
    assert generation_time(survival, fertility) == pytest.approx(2)
    assert generation_time(survival, [[0, 2], [0, 0]]) == pytest.approx(2)  # λ is exactly 1


def test_lifetime_measures_that_do_not_exist():
    with pytest.raises(InputError, match="sums to more than 1"):
        life_expectancy([[0.6, 0], [0.6, 0]])
    with pytest.raises(InputError, match="R₀ is infinite"):
        net_reproductive_rate([[0, 0], [0.5, 1]], [[0, 1], [0, 0]])
    with pytest.raises(InputError, match="nothing reproduces"):
        generation_time([[0, 0], [0.5, 0.5]], np.zeros((2, 2)))
