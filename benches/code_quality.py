"""How good the generated code is, in instructions executed, and how fast the interpreter is."""
import re
import statistics
import subprocess

import to_c
from common import CIMPLE, ROOT, measure, output, table

# The gcc and qemu that build and run the C.
TARGETS = {
    "mips": ("mips-linux-gnu-gcc -march=mips32 -mno-abicalls -fno-pic -G8 -fno-delayed-branch", "qemu-mips"),
    "riscv": ("riscv64-linux-gnu-gcc -march=rv32im -mabi=ilp32 -fno-pic", "qemu-riscv32"),
}

# Stands in for a C library, so that little but the program is counted. The input is compiled in,
# and the exit status says whether the output was right.
RUNTIME = """
static const int inputs[] = {%s}, outputs[] = {%s};
static int inputs_used, outputs_used, is_wrong;
int input(void) { return inputs[inputs_used++]; }
void print(int value) { is_wrong |= value != outputs[outputs_used++]; }
int main(void);
void finish(void)
{
    main();
    int status = is_wrong || outputs_used != sizeof outputs / sizeof *outputs;
#ifdef __mips__
    __asm__ volatile("move $4, %%0; li $2, 4001; syscall" : : "r"(status));
#else
    __asm__ volatile("mv a0, %%0; li a7, 93; ecall" : : "r"(status));
#endif
}
#ifdef __mips__
__asm__(".text; .globl start; start: la $gp, _gp; j finish");
#else
__asm__(".text; .globl start; start: .option push; .option norelax; la gp, __global_pointer$; .option pop; j finish");
#endif
"""


def stated(program, label):
    """The numbers after `Input:` or `Output:` in the program's first comment."""
    return re.search(label + r":([^.]*)\.", program.read_text())[1].split()


def ours(program, target, *flags):
    command = [CIMPLE, "run", program, "--target", target, "--stats", *flags]
    done = subprocess.run(command, input=" ".join(stated(program, "Input")), capture_output=True, text=True, check=True)
    assert done.stdout.split() == stated(program, "Output"), (program, done)
    return int(done.stderr.split()[-1])


def best_of_gcc(program, target, folder):
    return min(gcc(program, target, level, folder) for level in ("-O2", "-O3", "-Os"))


def gcc(program, target, level, folder):
    compiler, emulator = TARGETS[target]
    (folder / "program.c").write_text(to_c.translate(program))
    (folder / "runtime.c").write_text(RUNTIME % tuple(", ".join(stated(program, label)) for label in ("Input", "Output")))
    output(*compiler.split(), level, *"-fwrapv -static -nostdlib -e start -o".split(), folder / "program", folder / "program.c", folder / "runtime.c")
    output(emulator, "-d", "in_asm,exec,nochain", "-D", folder / "log", folder / "program")

    # The log lists each block of code once, and then names it each time it runs. The simulators
    # have no delay slots, so the nops that fill them here do not count.
    sizes, start, executed = {}, None, 0
    for line in (folder / "log").read_text().splitlines():
        if line.startswith("0x"):
            if start is None:
                start = int(line.split(":")[0], 16)
                sizes[start] = 0
            sizes[start] += "nop" not in line
        elif line.startswith("Trace"):
            start = None
            executed += sizes[int(line.split("/")[1], 16)]
    return executed


def instructions(folder):
    for name in "unseen", "programs":
        count_against_gcc(sorted((ROOT / "benches" / name).glob("*.ci")), folder)
        print()


def count_against_gcc(programs, folder):
    rows, ratios = [], []
    for program in programs:
        counts = [(best_of_gcc(program, target, folder), ours(program, target), ours(program, target, "-O")) for target in TARGETS]
        ratios.append([own / theirs for theirs, *both in counts for own in both])
        rows.append([program.stem, *(cell for theirs, *both in counts for cell in (f"{theirs:,}", *(f"{own / theirs:.2f}" for own in both)))])
    means = [f"**{statistics.geometric_mean(column):.2f}**" for column in zip(*ratios)]
    rows.append(["geometric mean", "", *means[:2], "", *means[2:]])
    table(["Program", "MIPS gcc", "plain", "`-O`", "RISC-V gcc", "plain", "`-O`"], rows)


# Each program in Cimple, and as a Lua programmer would write it.
AGAINST_LUA = {
    "loops and arithmetic": (
        """declare i, s;
        while (i < 30000000) { i := i + 1; if (i / 3 * 3 = i) { s := s + i / 1000000 } };
        print(s)""",
        """local i, s = 0, 0
        while i < 30000000 do i = i + 1; if i // 3 * 3 == i then s = s + i // 1000000 end end
        print(s)""",
    ),
    "recursive calls": (
        """function f(in n) { if (n < 2) { return (n) }; return (f(in n - 1) + f(in n - 2)) }
        print(f(in 34))""",
        """local function f(n) if n < 2 then return n end; return f(n - 1) + f(n - 2) end
        print(f(34))""",
    ),
    "tests that are hard to predict": (
        """declare i, n, steps;
        while (i < 100000) {
            i := i + 1; n := i;
            while (n <> 1) { if (n / 2 * 2 = n) { n := n / 2 } else { n := 3 * n + 1 }; steps := steps + 1 }
        };
        print(steps)""",
        """local steps = 0
        for i = 1, 100000 do
            local n = i
            while n ~= 1 do if n // 2 * 2 == n then n = n // 2 else n = 3 * n + 1 end; steps = steps + 1 end
        end
        print(steps)""",
    ),
}


def interpreter(folder):
    rows = []
    for name, (body, script) in AGAINST_LUA.items():
        (folder / "p.ci").write_text(f"program p {{ {body} }}.")
        (folder / "p.lua").write_text(script)
        cimple, lua = [CIMPLE, "run", folder / "p.ci"], ["lua5.4", folder / "p.lua"]
        assert output(*cimple) == output(*lua), name
        (own, _), (theirs, _) = measure(cimple, lua, rounds=15)
        rows.append([name, f"{own:.0f}", f"{theirs:.0f}", f"{own / theirs:.2f}"])
    table(["Program", "`run`, ms", "Lua, ms", "Ratio"], rows)


def simulator(folder):
    """Our plain code for a recursion, against SPIM on the same file."""
    source = folder / "p.ci"
    source.write_text("program p { function f(in n) { if (n < 2) { return (n) }; return (f(in n - 1) + f(in n - 2)) } print(f(in 27)) }.")
    rows = []
    for name, target, command in [("ours, MIPS", "mips", [CIMPLE, "run"]), ("ours, RISC-V", "riscv", [CIMPLE, "run"]), ("SPIM", "mips", ["spim", "-file"])]:
        output(CIMPLE, "build", source, "--target", target)
        counted = subprocess.run([CIMPLE, "run", folder / "p.asm", "--stats"], capture_output=True, text=True, check=True)
        [(ms, _)] = measure([*command, folder / "p.asm"], rounds=3)
        rows.append([name, f"{int(counted.stderr.split()[-1]) / ms / 1000:.1f}"])
    table(["Simulator", "Million instructions a second"], rows)
