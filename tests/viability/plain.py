"""The base model in plain vectorised NumPy: the kernel's independent check, and its benchmark."""

import numpy as np

ADVANCE = np.array([1, 1 / 8, 1 / 21, 1 / 20, 0, 1 / 12, 0])


def plain_totals(periods, start, years, replicates, seed):
    """Whales by replicate and year, straight from the vital rates."""
    rng = np.random.default_rng(seed)
    survival = periods[:, :7].copy()
    survival[:, 0] **= 0.5
    young, old, share = periods[:, 7:].T
    stay, move = survival * (1 - ADVANCE), survival * ADVANCE
    fertility = np.zeros_like(survival)
    fertility[:, 1] = move[:, 1] * share * young
    fertility[:, 2] = (1 + stay[:, 2]) * young + move[:, 2] * old
    fertility[:, 3] = (1 + stay[:, 3]) * old
    fertility *= survival[:, :1] / 2

    whales, totals = np.tile(start, (replicates, 1)), [np.full(replicates, start.sum())]
    moving = [1, 2, 3, 5]
    for _ in range(years):
        period = rng.integers(len(periods), size=replicates)
        calves = rng.poisson((fertility[period] * whales).sum(axis=1))
        whales = rng.binomial(whales, survival[period])
        moved = rng.binomial(whales[:, moving], ADVANCE[moving])
        females = rng.binomial(moved[:, 0], share[period])
        whales[:, moving] -= moved
        whales[:, 1] += whales[:, 0]
        whales[:, 0] = calves
        whales[:, 2] += females
        whales[:, 5] += moved[:, 0] - females
        whales[:, [3, 4, 6]] += moved[:, 1:]
        totals.append(whales.sum(axis=1))
    return np.transpose(totals)
