"""How long the compiler takes, and how much memory."""
import shutil
import statistics
import time

import to_c
from common import CIMPLE, ROOT, measure, output, table

FUNCTION = """    function f{i}(in a, in b) {{
        declare s, k;
        s := a + {i}; k := 0;
        while (k < b) {{
            if (s > 1000) {{ s := s - k * 3 }} else {{ s := s + a / 2 }};
            k := k + 1
        }};
        total := total + s;
        return (s + {call})
    }}
"""


def small_functions(lines):
    """Functions of ten lines, each of which calls the one before."""
    count = lines // 10
    functions = (FUNCTION.format(i=i, call=f"f{i - 1}(in s, in b - 1)" if i else "1") for i in range(count))
    return f"program p {{\n    declare total;\n{''.join(functions)}    input(total); print(f{count - 1}(in total, in 2))\n}}.\n"


def many_ifs(lines):
    tests = "".join(f"    if (x > {i % 1000}) {{ y := y + x * {i % 7 + 2} }} else {{ x := x + y }};\n" for i in range(lines))
    return f"program p {{\n    declare x, y;\n    input(x); input(y);\n{tests}    print(y)\n}}.\n"


def ladder(lines):
    """Threading the jumps lets every variable reach every later join."""
    numbers = range(lines // 2)
    names = ", ".join(f"v{i}" for i in numbers)
    tests = "".join(f"    if (x = {i}) {{ v{i} := 1; x := {i + 1} }};\n" for i in numbers)
    prints = "".join(f"    print(v{i});\n" for i in numbers)
    return f"program p {{\n    declare x, {names};\n    input(x);\n{tests}{prints}}}.\n"


def nested_loops(depth):
    names = ", ".join(f"i{k}" for k in range(depth))
    openings = "".join(f"i{k} := 0; while (i{k} < x) {{ i{k} := i{k} + 1; s := s + i{k} * 3 + x * {k};\n" for k in range(depth))
    return f"declare s, {names}; input(x); s := 0; {openings}{'}' * depth}; print(s)"


def saved(folder, name, text):
    (folder / name).write_text(text)
    assert name.startswith("bad") or output(CIMPLE, "check", folder / name) == ""
    return folder / name


def build(source, *flags):
    return [CIMPLE, "build", source, *flags]


def stages(folder):
    source = saved(folder, "p.ci", small_functions(100_000))
    commands = {
        "read, lex and parse (`check --syntax-only`)": [CIMPLE, "check", "--syntax-only", source],
        "scopes and warnings (`check`)": [CIMPLE, "check", source],
        "quads and MIPS text (`build -o /dev/null`)": build(source, "-o", "/dev/null"),
        "writing the file (`build`)": build(source),
    }
    totals = [ms for ms, _ in measure(*commands.values())]
    table(["Stage", "ms", "ms so far"], [[name, f"{ms - before:.0f}", f"{ms:.0f}"] for name, ms, before in zip(commands, totals, [0, *totals])])


def against_tcc(folder):
    source, small = saved(folder, "p.ci", small_functions(100_000)), saved(folder, "small.ci", small_functions(20))
    (folder / "p.c").write_text(to_c.translate(source))
    (ours, memory), (theirs, _) = measure(build(source), ["tcc", "-c", folder / "p.c", "-o", folder / "p.o"])
    [(start_up, _)] = measure(build(small), rounds=101)
    table(["Measure", "Result"], [
        ["`cimple build`, 100,000 lines", f"{ours:.0f} ms"],
        ["`tcc -c`, the same program in C", f"{theirs:.0f} ms"],
        ["Ratio", f"{ours / theirs:.2f}"],
        ["Peak memory", f"{memory:.0f} MB"],
        ["Assembly written", f"{source.with_suffix('.asm').stat().st_size / 1e6:.0f} MB"],
        ["`cimple build`, 20 lines", f"{start_up:.1f} ms"],
    ])


def growth(folder):
    rows = []
    for name, shape in [("small functions", small_functions), ("one block of `if`s", many_ifs), ("a ladder of tests", ladder)]:
        sources = [saved(folder, f"p{lines}.ci", shape(lines)) for lines in (10_000, 100_000)]
        for flags in [], ["-O"]:
            (small, _), (large, memory) = measure(*(build(source, *flags) for source in sources), rounds=5)
            rows.append([name + ", `-O`" * len(flags), f"{small:.0f}", f"{large:.0f}", f"{large / small:.1f}", f"{memory:.0f}"])
    table(["Program", "10,000 lines, ms", "100,000 lines, ms", "Ratio", "Peak MB"], rows)


def limits(folder):
    count = 200_000
    declared = ", ".join(f"name{i}" for i in range(20_000))
    bodies = {
        "a sum of 200,000 terms": "print(" + " + ".join(["x"] * count) + ")",
        "an `or` of 200,000 terms": "if (" + " or ".join(f"x = {i}" for i in range(count)) + ") { print(1) }",
        "loops nested 960 deep": nested_loops(960),
        "an `incase` of 2,000 arms": "input(x); incase " + "".join(f"case (x = {i}) {{ print(x * {i}); input(x) }}\n" for i in range(2000)),
        "bad: 200,000 syntax errors": "x := * 1;\n" * count,
        "bad: 200,000 stray characters": "x := 1 ?;\n" * count,
        "bad: 20,000 unknown names among 20,000": f"procedure q() {{ declare {declared};" + "".join(f"nane{i} := 1;\n" for i in range(20_000)) + "}",
        "bad: an error in column 200,000": " " * count + "x = 1",
    }
    rows = []
    for name, body in bodies.items():
        source = saved(folder, "bad.ci" if name.startswith("bad") else "p.ci", f"program p {{ declare x;\n{body} }}.")
        results = measure(build(source), build(source, "-O"), rounds=3)
        rows.append([name.removeprefix("bad: "), *(f"{ms:.0f}" for ms, _ in results), f"{max(mb for _, mb in results):.0f}"])
    table(["Input", "`build`, ms", "`build -O`, ms", "Peak MB"], rows)


def parsers(folder):
    source = saved(folder, "p.ci", small_functions(100_000))
    by_hand = [ROOT / "target/release/examples/recursive_descent", "2022", source]
    output(*by_hand)
    results = measure([CIMPLE, "check", "--syntax-only", source], by_hand)
    table(["Parser", "100,000 lines, ms"], [[name, f"{ms:.0f}"] for name, (ms, _) in zip(["generated, building the tree", "hand-written, building nothing"], results)])


def building(folder):
    """Debug builds of a copy of the project, as `cargo run` makes them."""
    for name in "Cargo.toml", "Cargo.lock", "build.rs", "grammar", "src", "docs":
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    grammar = folder / "grammar/cimple.lalrpop"

    def seconds():
        start = time.perf_counter()
        output("cargo", "build", "--locked", "--manifest-path", folder / "Cargo.toml", "--target-dir", folder / "target")
        return time.perf_counter() - start

    first, edits = seconds(), []
    for keyword in "loop", "again", "spin":
        rule = f'    <k:"{keyword}"> <c:Guard> => b.nothing(k),\n    Mistake<Statement>,'
        grammar.write_text(grammar.read_text().replace('"program", ', f'"program", "{keyword}", ').replace("    Mistake<Statement>,", rule))
        edits.append(seconds())
    table(["Build", "Seconds"], [["The first, with all dependencies", f"{first:.0f}"], ["After adding a keyword and a rule", f"{statistics.median(edits):.1f}"]])
