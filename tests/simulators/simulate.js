// Runs a batch of programs on MARS or RARS: `node simulate.js mars|rars`.
// Standard input is a JSON list of {assembly, input}. Standard output is a list of
// {status, stdout, stderr, executed}, where a status of -1 is the simulator's own complaint.
const MOST_INSTRUCTIONS = 50_000_000;

const SIMULATORS = {
  mars: {
    load: (assembly) => require('@specy/mips').MIPS.makeMipsFromSource(assembly),
    step: (machine) => machine.step(),
    exit: { register: '$v0', number: 17, status: '$a0' },
  },
  rars: {
    load: (assembly) => require('@specy/risc-v').RISCV.makeRiscVFromSource(assembly),
    step(machine) {
      const [EXCEPTION, EXITED, RAN_OFF_THE_END] = [1, 3, 4];
      const result = machine.step();
      const reason = result?.$ordinal0 ?? result;
      if (reason === EXCEPTION || reason === RAN_OFF_THE_END) throw new Error(`RARS stopped for reason ${reason}`);
      return reason === EXITED;
    },
    exit: { register: 'a7', number: 93, status: 'a0' },
  },
};

function simulate(simulator, { assembly, input }) {
  const result = { status: 0, stdout: '', stderr: '', executed: 0 };
  const numbers = input.split(/\s+/).filter(Boolean).map(Number).reverse();
  const to = (stream) => (value) => { result[stream] += value; };
  const bytesTo = (stream) => ([bytes]) => to(stream)(String.fromCharCode(...bytes.data));
  try {
    const machine = simulator.load(assembly);
    machine.setUndoSize(1);
    const { hasErrors, report } = machine.assemble();
    if (hasErrors) throw new Error(report);
    machine.setUndoEnabled(false);
    machine.initialize(false);
    machine.registerHandler('printInt', to('stdout'));
    machine.registerHandler('printChar', to('stdout'));
    machine.registerHandler('printString', to('stdout'));
    machine.registerHandler('stdErr', bytesTo('stderr'));
    machine.registerHandler('log', () => {});
    machine.registerHandler('logLine', () => {});
    machine.registerHandler('readInt', () => {
      if (numbers.length === 0) throw new Error('the input has ended');
      return numbers.pop();
    });
    do {
      if (++result.executed > MOST_INSTRUCTIONS) throw new Error('the program does not end');
    } while (!simulator.step(machine));
    // The packages keep the exit status to themselves, but it is still in its register.
    const { register, number, status } = simulator.exit;
    if (machine.getRegisterValue(register) === number) result.status = machine.getRegisterValue(status);
  } catch (error) {
    Object.assign(result, { status: -1, stderr: String(error.message ?? error) });
  }
  return result;
}

const jobs = JSON.parse(require('fs').readFileSync(0, 'utf8'));
console.log(JSON.stringify(jobs.map((job) => simulate(SIMULATORS[process.argv[2]], job))));
