//! The instructions of one routine, each made to fit the machine as it is added.

use super::instruction::{
    Address, AsmLabel, Compute, Instruction, Operation, Register, Service, Value,
};
use super::machine::Machine;

pub struct RoutineCode {
    pub machine: &'static Machine,
    pub instructions: Vec<Instruction>,
    /// Where its branches go on a run-time error.
    pub error_exits: Vec<AsmLabel>,
    labels: u32,
}

impl RoutineCode {
    pub fn new(machine: &'static Machine) -> Self {
        Self { machine, instructions: Vec::new(), error_exits: Vec::new(), labels: 0 }
    }

    pub fn clear(&mut self) {
        self.instructions.clear();
        self.error_exits.clear();
        self.labels = 0;
    }

    pub fn new_label(&mut self) -> AsmLabel {
        self.labels += 1;
        AsmLabel::Local(self.labels)
    }

    /// An offset or a constant that is too large is first built in the spare register.
    #[inline(always)]
    pub fn push(&mut self, mut instruction: Instruction) {
        match &mut instruction {
            Instruction::Load { from: address, .. } | Instruction::Store { to: address, .. }
                if !self.machine.immediates.contains(&address.offset) =>
            {
                *address = self.far_address(*address);
            }
            Instruction::Compute(Compute { operation, right, .. }) => {
                if let Value::Immediate(value) = *right
                    && !self.machine.takes_immediate(*operation, value)
                {
                    self.instructions.push(Instruction::Constant { to: self.machine.spare, value });
                    *right = self.machine.spare.into();
                }
            }
            Instruction::Branch {
                target: exit @ (AsmLabel::ZeroDivisor(_) | AsmLabel::Stop(_)),
                ..
            } => {
                self.error_exits.push(*exit);
            }
            _ => {}
        }
        self.instructions.push(instruction);
    }

    #[cold]
    fn far_address(&mut self, Address { base, offset }: Address) -> Address {
        let spare = self.machine.spare;
        self.instructions.push(Instruction::Constant { to: spare, value: offset });
        self.instructions.push(Instruction::compute(Operation::Add, spare, spare, base));
        spare.below(0)
    }

    pub fn add(&mut self, to: Register, left: Register, amount: i32) {
        self.push(Instruction::compute(Operation::Add, to, left, amount));
    }

    pub fn system_call(&mut self, service: Service) {
        self.instructions.extend(system_call(self.machine, service));
    }
}

pub fn system_call(machine: &Machine, service: Service) -> [Instruction; 2] {
    [
        Instruction::Constant { to: machine.service, value: (machine.service_number)(service) },
        Instruction::SystemCall(service),
    ]
}

/// Prints the first argument register, and a newline.
pub fn print_line(machine: &Machine) -> impl Iterator<Item = Instruction> + use<> {
    let newline = Instruction::Constant { to: machine.service_arguments[0], value: b'\n'.into() };
    system_call(machine, Service::PrintInteger)
        .into_iter()
        .chain([newline])
        .chain(system_call(machine, Service::PrintCharacter))
}
