//! What is wrong with a listing.

use super::dialects::{Field, ListedOperator, ListingLine};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;
use crate::source::escape::shortened;
use crate::syntax::ast::Mode;

fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text))
}

// ---- Lines ----

pub fn too_large(most_bytes: usize) -> Diagnostic {
    let message = format!("a listing of more than {} MiB is not supported", most_bytes >> 20);
    Diagnostic::new(Code::NotSupported, Span::at(0), message)
}

pub fn no_label(span: Span) -> Diagnostic {
    Diagnostic::new(Code::UnreadableQuad, span, "cannot read this line")
        .help("a quad is a label, an operator and its operands, as in `5: + s n T_1`")
}

pub fn unknown_operator(name: Field) -> Diagnostic {
    let message = format!("cannot read this line: {} is not an operator", quoted(name.text));
    Diagnostic::new(Code::UnreadableQuad, name.span, message).help(
        "the course has `:=`, arithmetic, comparisons, `jump`, `par`, `call`, `retv`, `inp`, \
        `out`, `begin_block`, `end_block` and `halt`",
    )
}

pub fn unknown_mode(mode: Field) -> Diagnostic {
    let message = format!("cannot read this line: {} is not a mode", quoted(mode.text));
    Diagnostic::new(Code::UnreadableQuad, mode.span, message).help("write `CV`, `REF` or `RET`")
}

pub fn wrong_operands(line: &ListingLine) -> Diagnostic {
    let example = match line.opcode {
        ListedOperator::Assign => ":= 7 _ x".to_owned(),
        ListedOperator::Arithmetic(operator) => format!("{} a b T_1", operator.symbol()),
        ListedOperator::Branch(relation) => format!("{} a b 12", relation.symbol()),
        ListedOperator::JumpIfZero => "jumpz T_1 _ 12".to_owned(),
        ListedOperator::JumpIfTrue => "cjump T_1 _ 12".to_owned(),
        ListedOperator::Jump => "jump _ _ 12".to_owned(),
        ListedOperator::Parameter => "par x CV _".to_owned(),
        ListedOperator::Call => "call f _ _".to_owned(),
        ListedOperator::Return => "retv x _ _".to_owned(),
        ListedOperator::Input => "inp x _ _".to_owned(),
        ListedOperator::Output => "out x _ _".to_owned(),
        ListedOperator::Label
        | ListedOperator::BeginBlock
        | ListedOperator::EndBlock
        | ListedOperator::Halt => "halt _ _ _".to_owned(),
    };
    Diagnostic::new(Code::BadOperands, line.span, "the quad has too many operands, or too few")
        .help(format!("it is written like `{example}`"))
}

// ---- Blocks ----

pub fn no_quads(span: Span) -> Diagnostic {
    Diagnostic::new(Code::BadBlock, span, "the listing has no quads")
        .help("a compiler that fails often leaves an empty file")
}

pub fn outside_blocks(span: Span) -> Diagnostic {
    Diagnostic::new(Code::BadBlock, span, "this quad is outside every block")
        .help("a block's quads stand between its `begin_block` and its `end_block`")
}

pub fn never_ended(span: Span) -> Diagnostic {
    Diagnostic::new(Code::BadBlock, span, "this block has no `end_block`")
        .help("a compiler that fails often leaves only a part of its listing")
}

pub fn unknown_block(span: Span, name: &str) -> Diagnostic {
    let message = format!("the source has no subprogram left for the block {}", quoted(name));
    Diagnostic::new(Code::BadBlock, span, message)
        .help("each subprogram has one block under its own name, and the main block ends last")
}

pub fn no_block(name: Field) -> Diagnostic {
    let message = format!("the listing has no block for {}", quoted(name.text));
    Diagnostic::new(Code::BadBlock, name.span, message)
        .help("each subprogram needs a `begin_block` under its own name")
}

// ---- Jumps ----

pub fn never_patched(span: Span) -> Diagnostic {
    Diagnostic::new(Code::JumpToNowhere, span, "this jump has no target")
        .help("it was never backpatched: look for a true or false list that is dropped")
}

pub fn no_such_label(target: Field) -> Diagnostic {
    let message = format!("no quad has the label {}", quoted(target.text));
    Diagnostic::new(Code::JumpToNowhere, target.span, message)
        .help("backpatch the jump with what `nextquad()` returns")
}

pub fn two_targets(target: Field, second: Span) -> Diagnostic {
    let message = format!("two quads have the label {}", quoted(target.text));
    Diagnostic::new(Code::JumpToNowhere, target.span, message)
        .related(second, "the second")
        .help("labels count on through the whole program")
}

pub fn leaves_block(target: Field, found: Span) -> Diagnostic {
    let message = format!("the quad {} is in another block", quoted(target.text));
    Diagnostic::new(Code::JumpToNowhere, target.span, message)
        .related(found, "the target")
        .help("only a `call` may enter another block")
}

// ---- Names ----

pub fn not_in_scope(name: Field, routine: &str) -> Diagnostic {
    let message = format!("{} is not in scope in {}", quoted(name.text), quoted(routine));
    Diagnostic::new(Code::NotInScope, name.span, message).help(
        "an operand is a name that the source declares, a constant, or a temporary like `T_1`",
    )
}

pub fn not_a_variable(name: Field, what: &str) -> Diagnostic {
    let message = format!("{} is {what}, but the quad needs a variable here", quoted(name.text));
    Diagnostic::new(Code::NotAVariable, name.span, message)
        .help("a result goes to a variable or a temporary, and that of a call to its `par T RET _`")
}

pub fn unset_temporary(span: Span, name: &str) -> Diagnostic {
    let message = format!("{} is read before anything sets it", quoted(name));
    Diagnostic::new(Code::UnsetTemporary, span, message)
        .label("the program stopped here")
        .help("the quad that computes it must run first: check their order, and the jumps between")
}

pub fn not_defined(span: Span) -> Diagnostic {
    Diagnostic::new(Code::NotSupported, span, "the course does not say what this quad gives")
}

// ---- Calls ----

pub fn wrong_parameters(span: Span, name: &str, formals: &[Mode], given: &[Mode]) -> Diagnostic {
    let list = |modes: &[Mode]| {
        let words = modes.iter().map(|mode| match mode {
            Mode::In => "CV",
            Mode::Inout => "REF",
            Mode::Copy => "COPY",
        });
        if modes.is_empty() { "none".to_owned() } else { words.collect::<Vec<_>>().join(", ") }
    };
    let message = format!(
        "the call has the wrong `par`s: {} takes {}, but gets {}",
        quoted(name),
        list(formals),
        list(given)
    );
    Diagnostic::new(Code::WrongParameters, span, message)
        .help("write one `par` for each argument, in order, before the `call`")
}

pub fn no_result(span: Span, name: &str) -> Diagnostic {
    let message = format!("the call of the function {} has no `par` for its result", quoted(name));
    Diagnostic::new(Code::WrongParameters, span, message)
        .help("write `par T RET _`, with a new temporary, before the `call`")
}

pub fn unused_parameter(span: Span) -> Diagnostic {
    Diagnostic::new(Code::WrongParameters, span, "no call takes this `par`")
        .help("the call after it has more `par`s than parameters, or the `call` is missing")
}

pub fn skipped_parameter(span: Span) -> Diagnostic {
    Diagnostic::new(Code::WrongParameters, span, "the call is reached without all of its `par`s")
        .help("a jump goes past one of them")
}
