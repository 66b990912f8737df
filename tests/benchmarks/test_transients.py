"""A thousand years of about 200 transient killer whales, in daily steps on one core."""

import time
import tracemalloc

from rkw.inputs.transients import read_transients
from rkw.transients import simulate


def test_1000_years_of_200_whales(folder):
    model = read_transients(folder).model().changed(founders=200)
    simulate(model, 1)  # compiles the daily loop, or loads it
    began = time.perf_counter()
    run = simulate(model, 1000)
    seconds = time.perf_counter() - began
    print(f"\ntransients, 1,000 years of {run.whales.mean():.0f} whales: {seconds:.1f} s")
    assert 170 < run.whales.mean() < 230
    assert seconds < 20


def test_memory_does_not_grow_with_the_years(folder):
    """The compiled loop cannot allocate, so `tracemalloc` sees everything that a run holds."""
    model = read_transients(folder).model().changed(founders=200)
    simulate(model, 1)
    held = []
    tracemalloc.start()
    try:
        simulate(model, 1000, progress=lambda _: held.append(tracemalloc.get_traced_memory()[0]))
    finally:
        tracemalloc.stop()
    early, late = held[99] / 1e6, held[-1] / 1e6
    print(f"\ntransients, memory held: {early:.1f} MB in year 100, {late:.1f} MB in year 1,000")
    assert late < early + 1  # a new record number of whales needs a few more slots
