"""Decides whether a compiler has a bug, by trying it on the corpus, without `cimple compare`."""

import contextlib
import io
import re
import resource
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from types import CodeType, FrameType

from corpus import MOST_STEPS, Program

CPU_SECONDS = 2
# A quad takes fewer instructions than this.
STEPS_PER_QUAD = 30
SUFFIXES = [".int", ".asm", ".c"]


class Hang(BaseException):
    pass


@dataclass
class Result:
    # "accepts", "rejects", "crashes on" or "hangs on"
    verdict: str
    # The text of each file that was written, by its suffix.
    files: dict[str, str]


def compile_program(compiler: CodeType, program: Program, folder: Path) -> Result:
    """The compiler runs inside this process, since thousands of new ones would take minutes."""
    source = folder / "p.ci"
    source.write_text(program.text)
    for suffix in SUFFIXES:
        source.with_suffix(suffix).unlink(missing_ok=True)
    sys.argv = ["compiler.py", str(source)]
    said = io.StringIO()
    verdict = "accepts"
    signal.signal(signal.SIGPROF, raise_hang)
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    try:
        with contextlib.chdir(folder), contextlib.redirect_stdout(said):
            exec(compiler, {"__name__": "__main__"})
    except SystemExit:
        verdict = "rejects"
    except Hang:
        verdict = "hangs on"
    except Exception:
        # A crash after an error message still tells the user that the program is wrong.
        verdict = "rejects" if said.getvalue() else "crashes on"
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    paths = [source.with_suffix(suffix) for suffix in SUFFIXES]
    return Result(verdict, {path.suffix: path.read_text() for path in paths if path.exists()})


def raise_hang(number: int, frame: FrameType | None) -> None:
    raise Hang


def find_bug(
    cimple: Path, source: str, corpus: list[Program], sound: dict[str, Result], folder: Path
) -> str | None:
    """The first thing that a compiler gets wrong. `sound` has the sound compiler's result for each
    program that is run. It is empty when that compiler itself is on trial."""
    compiler = compile(source, "compiler.py", "exec")
    for program in corpus:
        result = compile_program(compiler, program, folder)
        if result.verdict != ("accepts" if program.is_valid else "rejects"):
            return f"it {result.verdict} {program.name}"
        if program.output is None:
            continue
        sound_files = sound[program.name].files if sound else {}
        for suffix in sound_files or result.files:
            if suffix not in result.files:
                return f"it writes no {suffix} for {program.name}"
            is_known_right = result.files[suffix] == sound_files.get(suffix)
            if not is_known_right and run_output(cimple, suffix, program, folder) != digits(program.output):
                return f"its {suffix} for {program.name} is wrong"
    return None


def run_output(cimple: Path, suffix: str, program: Program, folder: Path) -> str | None:
    """The digits that one of the compiler's files prints, or None if it fails."""
    steps = ["--max-steps", str(MOST_STEPS * STEPS_PER_QUAD)]
    if suffix == ".int":
        command = [str(cimple), "run", "p.ci", "--quads", "p.int", *steps]
    elif suffix == ".asm":
        command = [str(cimple), "run", "p.asm", "--target", "riscv", *steps]
    else:
        # Many students leave out the `#include`, and the compilers of the course's day forgave that.
        build = ["cc", "-w", "-include", "stdio.h", "p.c", "-o", "p"]
        if subprocess.run(build, cwd=folder, capture_output=True, check=False).returncode != 0:
            return None
        command = ["./p"]
    stdin = program.input.encode()
    run = subprocess.run(command, cwd=folder, input=stdin, capture_output=True, check=False, preexec_fn=limit_cpu)
    # The status of a C program means nothing, but a signal does.
    has_failed = run.returncode < 0 if suffix == ".c" else run.returncode != 0
    return None if has_failed else digits(run.stdout.decode(errors="replace"))


def limit_cpu() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


def digits(output: str) -> str:
    """The course does not say what stands between the numbers."""
    return "".join(re.findall(r"-?[0-9]+", output))
