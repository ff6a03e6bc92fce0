"""What the benchmarks share."""
import os
import statistics
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CIMPLE = ROOT / "target/release/cimple"


def output(*command, stdin=""):
    return subprocess.run(command, input=stdin, capture_output=True, text=True, check=True).stdout


def run_once(command):
    """Milliseconds of wall time, and peak memory in MB. Errors in a source are no failure here."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    assert child.returncode in (0, 1, 3), f"{command} ended with {child.returncode}"
    return (time.perf_counter() - start) * 1000, usage.ru_maxrss / 1024


def measure(*commands, rounds=21):
    """Each command's median time and peak memory. They take turns, so that noise falls on all alike."""
    runs = zip(*([run_once(command) for command in commands] for _ in range(rounds)))
    return [(statistics.median(ms for ms, _ in own), max(mb for _, mb in own)) for own in runs]


def table(header, rows):
    for row in [header, ["---"] + ["---:"] * (len(header) - 1), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
