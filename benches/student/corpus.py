"""The programs that decide whether a mutant has a bug. None of them comes from `cimple compare`."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent

# A program that takes more quads than this is only compiled, and not run.
MOST_STEPS = 20_000

TOKEN = re.compile(r"[A-Za-z0-9]+|:=|<=|>=|<>|\S")
COMMENT = re.compile(r"#[^#]*#")
STRANGERS = [";", ",", ".", "(", ")", "[", "]", "{", "}", ":", ":=", "=", "+", "*", "1", "else", "in", "?", "#", "_"]
OPPOSITES = {"in": "inout", "inout": "in", "function": "procedure", "procedure": "function", "print": "return"}

# What damage to one token does not give.
OTHER_PROGRAMS = [
    "",
    "program p { declare a234567890123456789012345678901; }.",
    "program p { print(4294967295) }.",
    "program p { print(4294967296) }.",
    "program p { declare x; x := 1x }.",
    "program p { }. print",
    "program p {\r\n}.\r\n",
    "program p { procedure q(in a) { } call q() }.",
    "program p { procedure q() { } call q(in 1) }.",
    "program p { procedure q() { call r() } procedure r() { } }.",
    "program p { procedure q() { declare x; } x := 1 }.",
    "program p { procedure q() { } q := 1 }.",
    "program p { procedure q() { } print(q()) }.",
    "program p { function f() { return (1) } print(f) }.",
    "program p { function f() { return (1) } input(f) }.",
    "program p { declare x; call x() }.",
    "program p { forcase case (1 < 0) { } }.",
    "program p { switchcase case (1 < 0) { } }.",
    "program p { forcase case (1 < 0) { } { } }.",
]


@dataclass
class Program:
    name: str
    text: str
    is_valid: bool = True
    input: str = ""
    # What it prints, if it is to be run.
    output: str | None = None


def programs(cimple: Path, folder: Path) -> list[Program]:
    """The repository's programs, and then damaged ones. `cimple` says which are valid, and what they print."""
    own = sorted((HERE / "programs").glob("*.ci"))
    others = [path for name in ["examples", "tests/programs", "benches/programs"] for path in ROOT.glob(f"{name}/*.ci")]
    whole = [Program(path.name, path.read_text()) for path in own + sorted(others)]
    small = [Program(repr(text), text) for text in OTHER_PROGRAMS]
    for path in own:
        small += damaged(path.name, path.read_text())

    result = []
    for program, said in zip(whole + small, check(cimple, whole + small, folder)):
        # The course does not say whether these two are errors.
        if "[no-return]" in said or "[dropped-result]" in said:
            continue
        program.is_valid = "error[" not in said
        # A warning is a sign of what the course leaves open, such as a variable that is not set.
        if not said and program in whole:
            add_output(cimple, program, folder)
        result.append(program)
    return result


def damaged(name: str, text: str) -> list[Program]:
    """Each token in turn is left out, doubled, and replaced."""
    tokens = TOKEN.findall(COMMENT.sub(" ", text))
    names = sorted({token for token in tokens if token[0].isalpha()})
    result = []
    for at, token in enumerate(tokens):
        replacements = ["", f"{token} {token}", STRANGERS[at % len(STRANGERS)]]
        if token in OPPOSITES:
            replacements.append(OPPOSITES[token])
        elif token in names:
            replacements += ["unknown", names[at % len(names)]]
        for new in replacements:
            new_text = " ".join([*tokens[:at], new, *tokens[at + 1 :]])
            result.append(Program(f"{name} with `{new}` for token {at}, `{token}`", new_text))
    return result


def check(cimple: Path, programs: list[Program], folder: Path) -> list[str]:
    """What `cimple check` says of each program."""
    said = {}
    for number, program in enumerate(programs):
        (folder / f"{number}.ci").write_text(program.text)
        said[f"{number}.ci"] = ""
    command = [str(cimple), "check", "--std", "2022", "--message-format", "short", *said]
    for line in subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stderr.splitlines():
        name = line.split(":")[0]
        if name in said:
            said[name] += line + "\n"
    return list(said.values())


def add_output(cimple: Path, program: Program, folder: Path) -> None:
    """A benchmark takes too long on the input that its comment gives, so a small one is tried next."""
    comment = re.search(r"Input: ([-0-9 ]+)", program.text)
    (folder / "p.ci").write_text(program.text)
    for numbers in [comment[1] if comment else "", "3"]:
        stdin = "\n".join(numbers.split()) + "\n"
        command = [str(cimple), "run", "p.ci", "--max-steps", str(MOST_STEPS)]
        run = subprocess.run(command, cwd=folder, input=stdin, capture_output=True, text=True, check=False)
        if run.returncode == 0:
            program.input = stdin
            program.output = run.stdout
            return
