"""How long `cimple compare` takes over a whole report."""

import json
import resource
import statistics
import subprocess
import time
from pathlib import Path

from common import CIMPLE, ROOT, table

COMPILER = ROOT / "benches/student/compiler.py"
ROUNDS = 3


def cpu_seconds() -> float:
    """Of all the processes that we have waited for, and of those that they waited for."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def whole_report(folder: Path) -> None:
    report = folder / "report.json"
    # `compare` does not see a Python script behind `env`, so it starts Python for each program.
    ways = {"forked": [str(COMPILER)], "plain": ["--with", f'env python3 "{COMPILER}"']}
    rows = []
    for way, arguments in ways.items():
        command = [str(CIMPLE), "compare", *arguments, "--budget", "3000", "--report", str(report)]
        wall_times = []
        cpu_times = []
        for _ in range(ROUNDS if way == "forked" else 1):
            wall_start = time.perf_counter()
            cpu_start = cpu_seconds()
            subprocess.run(command, capture_output=True, check=True)
            wall_times.append(time.perf_counter() - wall_start)
            cpu_times.append(cpu_seconds() - cpu_start)
        phases = json.loads(report.read_text())["phases"]
        programs = phases["syntax"]["tried"] + phases["names"]["tried"]
        times = [f"{statistics.median(own):.1f}" for own in (wall_times, cpu_times)]
        rows.append([way, programs, phases["c"]["tried"], *times])
    table(["Runs", "Programs", "In C", "Seconds", "CPU seconds"], rows)
