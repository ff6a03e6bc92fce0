//! The only run-time support: the reports of run-time errors.

use super::code::RoutineCode;
use super::instruction::{AsmLabel, Instruction, Operation, Service, ZERO};
use crate::quads::{Quads, Stop, StopId};
use crate::source::escape::for_comment;
use crate::syntax::ast::Relation;

/// The line number and a newline follow it.
pub const REPORT_TEXT: &str = "error: division by zero on line ";

const STANDARD_ERROR: i32 = 2;
const RUN_TIME_ERROR: i32 = 3;

/// Adds the places that a routine branches to on a run-time error.
pub fn add_error_exits(code: &mut RoutineCode, quads: &Quads) {
    let mut exits = std::mem::take(&mut code.error_exits);
    exits.sort_unstable();
    exits.dedup();
    for exit in exits {
        code.push(Instruction::Label(exit));
        if let AsmLabel::ZeroDivisor(line) = exit {
            code.push(Instruction::Constant {
                to: code.machine.temporaries[0],
                value: line as i32,
            });
            code.push(Instruction::Jump(AsmLabel::Report));
        } else if let AsmLabel::Stop(stop) = exit {
            write_to_standard_error(code, AsmLabel::StopText(stop), &stop_text(quads, stop));
            exit_with_error(code);
        }
    }
}

/// It is plain enough to stand between quotes in any assembler.
pub fn stop_text(quads: &Quads, stop: StopId) -> String {
    let Stop { message, line } = quads.stops[stop];
    let message = for_comment(message).replace(['"', '\\'], "'");
    format!("error: {message} on line {line}\n")
}

fn write_to_standard_error(code: &mut RoutineCode, label: AsmLabel, text: &str) {
    let [file, start, length] = code.machine.service_arguments;
    code.push(Instruction::Constant { to: file, value: STANDARD_ERROR });
    code.push(Instruction::LoadAddress { to: start, of: label });
    code.push(Instruction::Constant { to: length, value: text.len() as i32 });
    code.system_call(Service::Write);
}

fn exit_with_error(code: &mut RoutineCode) {
    let status = code.machine.service_arguments[0];
    code.push(Instruction::Constant { to: status, value: RUN_TIME_ERROR });
    code.system_call(Service::ExitWithStatus);
}

/// Writes the report to standard error, and ends the program. No system call prints a number
/// there, so the digits are made below the stack pointer, from the last.
pub fn add_report(code: &mut RoutineCode) {
    let machine = code.machine;
    let [line, digit, ten] = machine.temporaries;
    let [file, start, length] = machine.service_arguments;
    let constant = |to, value| Instruction::Constant { to, value };

    code.push(Instruction::Label(AsmLabel::Report));
    write_to_standard_error(code, AsmLabel::ReportText, REPORT_TEXT);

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
    exit_with_error(code);
}
