import numpy as np
import pytest

from rkw.errors import InputError
from rkw.matrix import PARAMETERS, growth_rate, parameter_vector, projection_matrix, split_matrix

RATES = np.array([0.81, 0.96, 0.98, 0.95, 0.9, 0.94, 0.85, 0.12, 0.06, 0.4])


def test_the_matrix_is_the_one_written_out_by_hand():
    p2, p3, p4, p6 = 0.96 * 7 / 8, 0.98 * 20 / 21, 0.95 * 19 / 20, 0.94 * 11 / 12
    g2, g3, g4, g6 = 0.96 / 8, 0.98 / 21, 0.95 / 20, 0.94 / 12
    f2 = 0.9 * 0.4 * g2 * 0.12 / 2
    f3 = 0.9 * ((1 + p3) * 0.12 + g3 * 0.06) / 2
    f4 = 0.9 * (1 + p4) * 0.06 / 2
    expected = [
        [0, f2, f3, f4, 0, 0, 0],
        [0.9, p2, 0, 0, 0, 0, 0],
        [0, 0.4 * g2, p3, 0, 0, 0, 0],
        [0, 0, g3, p4, 0, 0, 0],
        [0, 0, 0, g4, 0.9, 0, 0],
        [0, 0.6 * g2, 0, 0, 0, p6, 0],
        [0, 0, 0, 0, 0, g6, 0.85],
    ]
    np.testing.assert_allclose(projection_matrix(RATES), expected)


@pytest.mark.parametrize(("model", "stages"), [("female", 4), ("known_sex", 9)])
def test_every_form_has_the_same_growth_rate(model, stages):
    rates = np.random.default_rng(1).uniform(0.05, 1, (50, 10))
    matrices = projection_matrix(rates, model)
    assert matrices.shape == (50, stages, stages)
    np.testing.assert_allclose(growth_rate(matrices), growth_rate(projection_matrix(rates)))


def test_a_column_of_the_survival_part_sums_to_the_stage_s_survival():
    np.testing.assert_allclose(split_matrix(RATES)[0].sum(axis=0), [0.9, *RATES[1:7]])


@pytest.mark.parametrize(
    ("value", "message"), [(np.nan, "is missing"), (-0.1, "is negative"), (1.01, "is above 1")]
)
def test_an_impossible_rate_is_named(value, message):
    rates = dict(zip(PARAMETERS, RATES, strict=True)) | {"male1_survival": value}
    with pytest.raises(InputError, match=f"male1_survival {message}"):
        parameter_vector(rates)


def test_an_absent_rate_or_unknown_model_is_named():
    with pytest.raises(InputError, match="no value for female_share"):
        parameter_vector(dict(zip(PARAMETERS[:-1], RATES, strict=False)))
    with pytest.raises(InputError, match="unknown model 'ten'"):
        projection_matrix(RATES, "ten")
