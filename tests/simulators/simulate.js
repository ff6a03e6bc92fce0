// Runs a batch of programs on MARS or RARS: `node simulate.js mars|rars`.
// Standard input is a JSON list of {assembly, input}. Standard output is a list of
// {status, stdout, stderr, executed, hasWarnings}. The status is the program's own, or one of these:
const REFUSED = -1;
const FAULTS = -2;
// With `--forms`, it lists an example of each form of each instruction instead.

const MOST_INSTRUCTIONS = 50_000_000;

// The packages report a warning as an error, and only its words tell the two apart.
const WARNING = /Ignored\.|currently ignores|truncated/;

const SIMULATORS = {
  mars: {
    load: (assembly) => require('@specy/mips').MIPS.makeMipsFromSource(assembly),
    forms: () => require('@specy/mips').MIPS.getInstructionSet(),
    step: (machine) => machine.step(),
    exit: { register: '$v0', number: 17, status: '$a0' },
  },
  rars: {
    load: (assembly) => require('@specy/risc-v').RISCV.makeRiscVFromSource(assembly),
    forms: () => require('@specy/risc-v').RISCV.getInstructionSet(),
    step(machine) {
      const [EXCEPTION, EXITED, RAN_OFF_THE_END] = [1, 3, 4];
      const result = machine.step();
      const reason = result?.$ordinal0 ?? result;
      if (reason === EXCEPTION) throw new Error('RARS stopped on an exception');
      return reason === EXITED || reason === RAN_OFF_THE_END;
    },
    exit: { register: 'a7', number: 93, status: 'a0' },
  },
};

function connect(machine, input, result) {
  const words = input.split(/\s+/).filter(Boolean).reverse();
  const nextWord = () => {
    if (words.length === 0) throw new Error('the input has ended');
    return words.pop();
  };
  const print = (value) => { result.stdout += value; };
  const handlers = {
    printInt: print,
    printChar: print,
    printString: print,
    stdErr: ([bytes]) => { result.stderr += String.fromCharCode(...bytes.data); },
    log() {},
    logLine() {},
    readString: nextWord,
    readChar: nextWord,
    readInt() {
      const number = Number(nextWord());
      if (!Number.isInteger(number)) throw new Error('the input is not an integer');
      return number;
    },
  };
  for (const [name, handler] of Object.entries(handlers)) machine.registerHandler(name, handler);
}

function simulate(simulator, { assembly, input }) {
  const result = { status: REFUSED, stdout: '', stderr: '', executed: 0, hasWarnings: false };
  try {
    const machine = simulator.load(assembly);
    machine.setUndoSize(1);
    const { errors, report } = machine.assemble();
    if (errors.some((error) => !WARNING.test(error.message))) throw new Error(report);
    result.hasWarnings = errors.length > 0;
    result.status = FAULTS;
    machine.setUndoEnabled(false);
    machine.initialize(false);
    connect(machine, input, result);

    let hasEnded = false;
    while (!hasEnded) {
      if (result.executed === MOST_INSTRUCTIONS) throw new Error('the program does not end');
      // The step that finds no instruction executes none.
      const address = machine.programCounter;
      result.executed += 1;
      let hasFailed = true;
      try {
        hasEnded = simulator.step(machine);
        hasFailed = false;
      } finally {
        if ((hasEnded || hasFailed) && !holdsInstruction(machine, address)) result.executed -= 1;
      }
    }
    // The packages keep the exit status to themselves, but it is still in its register.
    const { register, number, status } = simulator.exit;
    result.status = machine.getRegisterValue(register) === number ? machine.getRegisterValue(status) : 0;
  } catch (error) {
    result.stderr = String(error.message ?? error);
  }
  return result;
}

function holdsInstruction(machine, address) {
  try {
    return machine.getStatementAtAddress(address).address === address;
  } catch {
    return false;
  }
}

const simulator = SIMULATORS[process.argv[2]];
if (process.argv[3] === '--forms') {
  simulator.load('');
  console.log(simulator.forms().map(({ example }) => example.trim().replace(/\s+/g, ' ')).join('\n'));
} else {
  const jobs = JSON.parse(require('fs').readFileSync(0, 'utf8'));
  console.log(JSON.stringify(jobs.map((job) => simulate(simulator, job))));
}
