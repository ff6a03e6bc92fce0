#!/usr/bin/env python3
"""Measures the figures of docs/performance.md, and prints them as Markdown tables.

It builds the compiler and installs what it lacks. Name some sections to run only those. If the variable
CIMPLE has the path of another build, such as the archive's, it measures that one.
"""
import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True

import code_quality
import compare_speed
import compile_speed
from common import ROOT

SECTIONS = {
    "stages": compile_speed.stages,
    "tcc": compile_speed.against_tcc,
    "growth": compile_speed.growth,
    "limits": compile_speed.limits,
    "parsers": compile_speed.parsers,
    "building": compile_speed.building,
    "interpreter": code_quality.interpreter,
    "simulator": code_quality.simulator,
    "instructions": code_quality.instructions,
    "compare": compare_speed.whole_report,
}
TOOLS = ["tcc", "lua5.4", "spim", "/usr/bin/time:time", "qemu-mips:qemu-user", "mips-linux-gnu-gcc:gcc-mips-linux-gnu",
         "riscv64-linux-gnu-gcc:gcc-riscv64-linux-gnu"]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
chosen = parser.parse_args().sections or list(SECTIONS)
if unknown := set(chosen) - set(SECTIONS):
    parser.error(f"there is no section {min(unknown)}")

subprocess.run([ROOT / "tests/simulators/install", *TOOLS], check=True, stdout=sys.stderr)
if "CIMPLE" not in os.environ or "parsers" in chosen:
    subprocess.run(["cargo", "build", "--release", "--locked", "--bins", "--examples"], cwd=ROOT, check=True)
for name in chosen:
    print(f"\n## {name}\n", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        SECTIONS[name](Path(folder))
