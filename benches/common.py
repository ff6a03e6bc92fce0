"""What the benchmarks share."""
import os
import statistics
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CIMPLE = Path(os.environ.get("CIMPLE", ROOT / "target/release/cimple")).resolve()


def output(*command, stdin=""):
    return subprocess.run(command, input=stdin, capture_output=True, text=True, check=True).stdout


def milliseconds(command):
    """Of wall time. Errors in a source, and a run that is stopped, are no failure here."""
    start = time.perf_counter()
    status = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    assert status in (0, 1, 3), f"{command} ended with {status}"
    return (time.perf_counter() - start) * 1000


def peak_megabytes(command):
    """Through GNU time, since a child of this process would be charged for this one's memory."""
    done = subprocess.run(["time", "-f", "%M", *command], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return int(done.stderr.split()[-1]) * 1024 / 1e6


def measure(*commands, rounds=21):
    """Each command's median time and peak memory. They take turns, so that noise falls on all alike."""
    runs = zip(*([milliseconds(command) for command in commands] for _ in range(rounds)))
    return [(statistics.median(own), peak_megabytes(command)) for own, command in zip(runs, commands)]


def table(header, rows):
    for row in [header, ["---"] + ["---:"] * (len(header) - 1), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
