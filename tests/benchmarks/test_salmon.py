"""The speed of the salmon screen. `make bench` runs this."""

import subprocess
import sys
import time

import pytest

from tests.salmon.cases import folder_with, public_folder, salmon_with, wavy

TARGET_SECONDS = 20


def timed_screen(data, method):
    """Seconds and fits of the whole command, start-up included."""
    command = [sys.executable, "-m", "rkw", "interactions", "--data", data, "--method", method]
    start = time.perf_counter()
    lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
    return time.perf_counter() - start, len(lines) - 1


@pytest.mark.parametrize("method", ["report", "standard"])
def test_the_full_screen_on_the_public_series(tmp_path, public, method):
    seconds, fits = timed_screen(public_folder(tmp_path, public), method)
    print(f"\nScreen of the public series, {method}: {fits:,} fits in {seconds:.1f} s")
    assert fits > 900 and seconds < TARGET_SECONDS


def test_a_screen_ten_times_as_large(tmp_path):
    salmon = salmon_with(**{f"S{number}": wavy(number) for number in range(170)})
    seconds, fits = timed_screen(folder_with(tmp_path, salmon), "report")
    print(f"\nScreen of 170 simulated series, report: {fits:,} fits in {seconds:.1f} s")
    assert fits == 170 * 58 and seconds < TARGET_SECONDS
