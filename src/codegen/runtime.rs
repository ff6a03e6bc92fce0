//! The only run-time support: the report of a division by zero.

use super::code::Code;
use super::instruction::{Instruction, Label, Operation, Service, ZERO};
use crate::syntax::ast::Relation;

/// The line number and a newline follow it.
pub const REPORT_TEXT: &str = "error: division by zero on line ";

const STANDARD_ERROR: i32 = 2;
const RUN_TIME_ERROR: i32 = 3;

/// Adds the places that a routine's divisor checks branch to. Each passes its line to the report.
pub fn add_stubs(code: &mut Code) {
    let mut lines = std::mem::take(&mut code.checked_lines);
    lines.sort_unstable();
    lines.dedup();
    for line in lines {
        code.push(Instruction::Label(Label::ZeroDivisor(line)));
        code.push(Instruction::Constant { to: code.machine.temporaries[0], value: line as i32 });
        code.push(Instruction::Jump(Label::Report));
    }
}

/// Writes the report to standard error, and ends the program. No system call prints a number
/// there, so the digits are made below the stack pointer, from the last.
pub fn add_report(code: &mut Code) {
    let machine = code.machine;
    let ([line, digit, ten], [file, start, length]) =
        (machine.temporaries, machine.service_arguments);
    let constant = |to, value| Instruction::Constant { to, value };

    code.push(Instruction::Label(Label::Report));
    code.push(constant(file, STANDARD_ERROR));
    code.push(Instruction::LoadReportText(start));
    code.push(constant(length, REPORT_TEXT.len() as i32));
    code.system_call(Service::Write);

    let next_digit = code.new_label();
    code.add(start, machine.stack, -1);
    code.push(constant(ten, 10));
    // 10 is also the code of a newline.
    code.push(Instruction::StoreByte { from: ten, to: start.below(0) });
    code.push(Instruction::Label(next_digit));
    code.push(Instruction::compute(Operation::Remainder, digit, line, ten));
    code.push(Instruction::compute(Operation::Divide, line, line, ten));
    code.add(digit, digit, b'0'.into());
    code.add(start, start, -1);
    code.push(Instruction::StoreByte { from: digit, to: start.below(0) });
    code.push(Instruction::Branch {
        relation: Relation::NotEqual,
        left: line,
        right: ZERO,
        target: next_digit,
    });
    code.push(constant(file, STANDARD_ERROR));
    code.push(Instruction::compute(Operation::Subtract, length, machine.stack, start));
    code.system_call(Service::Write);

    code.push(constant(file, RUN_TIME_ERROR));
    code.system_call(Service::ExitWithStatus);
}
