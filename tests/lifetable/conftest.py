import numpy as np
import pytest

from rkw.inputs.life_table import read_life_history
from rkw.lifetable import Schedule


@pytest.fixture(scope="session")
def history(folder):
    return read_life_history(folder)


@pytest.fixture(scope="session")
def baseline(history):
    return history.schedule()


@pytest.fixture(params=range(6))
def any_schedule(request):
    """Short random schedules, some growing and some declining, with unequal sexes."""
    rng = np.random.default_rng(request.param)
    females, males = rng.integers(3, 25, 2)
    return Schedule(
        rng.uniform(0.6, 1, females),
        rng.uniform(0.3, 1, males),
        rng.uniform(0.05, 1.2, females),
        rng.uniform(0.3, 0.7),
    )
