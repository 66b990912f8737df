"""The memorandum's whole experiment, in a process of its own so that its memory can be read."""

import subprocess
import sys
import time

SCRIPT = """
import resource, sys
from rkw import individuals
from rkw.individuals.projection import LEVELS
from rkw.inputs import open_folder
from rkw.inputs.salmon import read_salmon
from rkw.inputs.whale_tallies import read_whale_tallies

folder = open_folder()
tallies = read_whale_tallies(folder)["SRKW"]
model = individuals.fit_whales(tallies, read_salmon(folder).series("FALL"), draws=25_000)
start = individuals.starting_whales(tallies, 2011)
futures = individuals.project(model.rates, start, LEVELS, years=30, replicates=25_000)
futures.summary(1_200_000), individuals.chances(futures)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(*futures.total.shape, peak * (1 if sys.platform == "darwin" else 1024))
"""


def test_25000_runs_of_30_years_at_12_levels():
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True
    )
    seconds = time.perf_counter() - began
    *shape, peak = map(int, done.stdout.split())
    print(
        f"\nwhale by whale, fit and 12 levels × 25,000 runs: {seconds:.1f} s, {peak / 1e6:.0f} MB"
    )
    assert shape == [12, 25_000, 31]
    assert seconds < 30
    assert peak < 1e9
