#!/usr/bin/env python3
"""Plants bugs in compiler.py, one at a time, and prints how many of them `cimple compare` catches.

A change counts as a bug only if it gives a wrong verdict or a wrong result on a corpus of other
programs. This needs Python 3.11, a C compiler, and a system with `fork`.
"""

import argparse
import json
import multiprocessing
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

sys.dont_write_bytecode = True

import corpus
import oracle
from mutants import Mutant, mutants

SOUND = (corpus.HERE / "compiler.py").read_text()
OUTCOMES = {0: "missed", 1: "caught", 2: "inconclusive"}


@dataclass
class Result:
    outcome: str
    findings: int
    # Whether the changed function is among the places of the first finding.
    is_located: bool


@dataclass
class Judge:
    cimple: Path
    programs: list[corpus.Program]
    sound: dict[str, oracle.Result]

    def find_bug(self, mutant: Mutant) -> tuple[Mutant, str | None]:
        with tempfile.TemporaryDirectory() as folder:
            return mutant, oracle.find_bug(self.cimple, mutant.source, self.programs, self.sound, Path(folder))

    def compare(self, mutant: Mutant) -> Result:
        with tempfile.TemporaryDirectory() as folder:
            (Path(folder) / "mutant.py").write_text(mutant.source)
            command = [str(self.cimple), "compare", "mutant.py", "--report", "-"]
            ran = subprocess.run(command, cwd=folder, capture_output=True, check=False)
        findings = json.loads(ran.stdout)["findings"] if ran.stdout else []
        functions = [place["function"] for finding in findings[:1] for place in finding["where"]]
        outcome = OUTCOMES.get(ran.returncode, f"ended with {ran.returncode}")
        return Result(outcome, len(findings), mutant.function in functions)


def prepare(cimple: Path) -> Judge:
    """Exits unless both judges find the sound compiler sound, since the figures would mean nothing."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        programs = corpus.programs(cimple, folder)
        if bug := oracle.find_bug(cimple, SOUND, programs, {}, folder):
            sys.exit(f"compiler.py is not sound: {bug}")
        code = compile(SOUND, "compiler.py", "exec")
        to_run = [program for program in programs if program.output is not None]
        sound = {program.name: oracle.compile_program(code, program, folder) for program in to_run}
    judge = Judge(cimple, programs, sound)
    if judge.compare(Mutant("no change", SOUND)).outcome != "missed":
        sys.exit("compiler.py does not get a clean report from `cimple compare`")
    valid = sum(program.is_valid for program in programs)
    invalid = len(programs) - valid
    print(f"The corpus has {invalid} invalid programs and {valid} valid ones, of which {len(sound)} are run.")
    return judge


def choose_bugs(judge: Judge, count: int, seed: int, jobs: int) -> list[tuple[Mutant, str]]:
    """The first `count` mutants that have a bug, each with that bug."""
    bugs = []
    harmless = 0
    with multiprocessing.Pool(jobs) as pool:
        for mutant, bug in pool.imap(judge.find_bug, mutants(SOUND, seed)):
            if bug is None:
                harmless += 1
                continue
            bugs.append((mutant, bug))
            if len(bugs) == count:
                break
    print(f"{len(bugs)} mutants have a bug. {harmless} others changed nothing on the corpus.", flush=True)
    return bugs


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=positive, default=100, help="how many bugs to plant (100)")
    parser.add_argument("--seed", type=int, default=0, help="chooses the bugs (0)")
    parser.add_argument("--jobs", type=positive, default=1, help="how many mutants to try at once (1)")
    parser.add_argument("--cimple", type=Path, help="the program to test (a release build, which is made first)")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="saves each mutant without one located finding")
    args = parser.parse_args()
    if args.cimple is None:
        subprocess.run(["cargo", "build", "--release", "--locked"], cwd=corpus.ROOT, check=True)
        args.cimple = corpus.ROOT / "target/release/cimple"
    if not args.cimple.is_file():
        parser.error(f"there is no file {args.cimple}")

    judge = prepare(args.cimple.resolve())
    bugs = choose_bugs(judge, args.count, args.seed, args.jobs)
    results = []
    with multiprocessing.Pool(args.jobs) as pool:
        for (mutant, bug), result in zip(bugs, pool.imap(judge.compare, [mutant for mutant, _ in bugs])):
            results.append(result)
            located = "located" if result.is_located else "not located"
            details = f"{result.findings} findings, {located} in {mutant.function}"
            print(f"{len(results)}. {result.outcome}, {details}: {mutant.description}", flush=True)
            if result.outcome != "caught":
                print(f"    {bug}", flush=True)
            if args.keep and (result.findings != 1 or not result.is_located):
                args.keep.mkdir(parents=True, exist_ok=True)
                (args.keep / f"mutant-{len(results)}.py").write_text(mutant.source)
    print()
    counts = {outcome: sum(result.outcome == outcome for result in results) for outcome in OUTCOMES.values()}
    counts["just one finding"] = sum(result.findings == 1 for result in results)
    counts["located"] = sum(result.is_located for result in results)
    for what, count in counts.items():
        print(f"{what}: {count} of {len(results)} ({count / len(results):.0%})")


if __name__ == "__main__":
    main()
