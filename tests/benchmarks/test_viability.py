import sys
import timeit

from rkw.viability import assess
from tests.benchmarks.measure import measure
from tests.viability.plain import plain_totals


def test_the_kernel_beats_plain_numpy(srkw):
    def plain():
        plain_totals(srkw.period_parameters, srkw.stage_counts, 100, 10_000, 1)

    slow, fast = (
        min(timeit.repeat(run, number=1, repeat=5)) for run in (plain, lambda: assess(srkw))
    )
    print(f"\n10,000 x 100 years: {fast:.2f} s, plain NumPy {slow:.2f} s, {slow / fast:.1f} times")
    assert slow / fast >= 4


def test_memory_at_a_million_replicates():
    seconds, megabytes = measure(sys.executable, "-m", "rkw", "pva", "--replicates", 1_000_000)
    print(f"\n1,000,000 x 100 years: {seconds:.0f} s, {megabytes:.0f} MB")
    assert megabytes < 500
