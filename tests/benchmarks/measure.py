"""Time and memory of a command, with all the processes that it starts."""

import subprocess
import time

import psutil


def measure(*command):
    """Seconds, and the peak of the summed resident memory in MB."""
    began, peak = time.perf_counter(), 0
    process = psutil.Popen([str(part) for part in command], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        except psutil.Error:  # one of them has just ended
            continue
        time.sleep(0.5)
    assert process.returncode == 0
    return time.perf_counter() - began, peak / 1e6
