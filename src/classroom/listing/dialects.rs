//! Reads a line of quads in any of the notations that students use.
//!
//! Brackets, quotes and separators mean nothing. Operands are taken in their order, and never by
//! their column, since compilers leave different columns empty.

use rustc_hash::FxHashSet;

use super::messages;
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::quads::{Operand, Quad, Quads};
use crate::source::Span;
use crate::syntax::ast::{Operator, Relation};

/// A quad has four fields. A few more are read, to see that a line has too many.
const MOST_FIELDS: usize = 8;

const MOST_HEADING_LINES: usize = 20;

pub struct ListingLine<'a> {
    pub span: Span,
    pub label: u32,
    pub opcode: ListedOperator,
    /// Those that are not empty.
    pub operands: Vec<Field<'a>>,
}

#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListedOperator {
    BeginBlock,
    EndBlock,
    Halt,
    Assign,
    Arithmetic(Operator),
    Branch(Relation),
    Jump,
    /// Jumps if a value is 0.
    JumpIfZero,
    /// Jumps unless it is.
    JumpIfTrue,
    /// Gives its line a second name.
    Label,
    Parameter,
    Call,
    Return,
    Input,
    Output,
}

impl ListedOperator {
    fn named(name: &str) -> Option<Self> {
        Some(match name.to_ascii_lowercase().replace(['_', '-'], "").as_str() {
            "" if name == "-" => Self::Arithmetic(Operator::Subtract),
            "+" => Self::Arithmetic(Operator::Add),
            "*" => Self::Arithmetic(Operator::Multiply),
            "/" => Self::Arithmetic(Operator::Divide),
            "=" | "==" => Self::Branch(Relation::Equal),
            "<>" | "!=" => Self::Branch(Relation::NotEqual),
            "<" => Self::Branch(Relation::Less),
            ">" => Self::Branch(Relation::Greater),
            "<=" => Self::Branch(Relation::AtMost),
            ">=" => Self::Branch(Relation::AtLeast),
            ":=" => Self::Assign,
            "beginblock" => Self::BeginBlock,
            "endblock" => Self::EndBlock,
            "halt" => Self::Halt,
            "jump" | "jmp" | "goto" => Self::Jump,
            "jumpz" | "jz" | "jumpiffalse" => Self::JumpIfZero,
            "jumpnz" | "jnz" | "cjump" | "jumpiftrue" => Self::JumpIfTrue,
            "label" => Self::Label,
            "par" => Self::Parameter,
            "call" => Self::Call,
            "retv" | "ret" | "return" => Self::Return,
            "inp" | "in" | "input" => Self::Input,
            "out" | "print" | "output" => Self::Output,
            _ => return None,
        })
    }
}

pub fn read_lines<'a>(
    text: &'a str,
    ours: &Quads,
    diagnostics: &mut Diagnostics,
) -> Vec<ListingLine<'a>> {
    let mut empty_words = vec!["_", "null", "None"];
    empty_words.retain(|word| !ours.spellings.written.values().iter().any(|name| name == word));

    let mut lines = Vec::new();
    // What is no quad before the first block is a heading, such as a line of authors.
    let mut heading = Vec::new();
    let mut start = 0;
    for line in text.split('\n') {
        let trimmed = line.trim();
        let offset = start + line.len() - line.trim_start().len();
        start += line.len() + 1;
        if trimmed.is_empty() || trimmed.starts_with("//") || trimmed.starts_with('#') {
            continue;
        }
        match read_line(trimmed, offset, &empty_words) {
            // A run starts at the main block anyway, which is where this jump leads.
            Ok(line) if lines.is_empty() && line.opcode == ListedOperator::Jump => {}
            Ok(line) => lines.push(line),
            Err(error) if lines.is_empty() && heading.len() < MOST_HEADING_LINES => {
                heading.push(error)
            }
            Err(error) => diagnostics.push(error),
        }
    }
    if lines.is_empty() || lines[0].opcode != ListedOperator::BeginBlock {
        for error in heading {
            diagnostics.push(error);
        }
    }
    if assigns_to_the_left(&lines, ours) {
        for line in lines.iter_mut().filter(|line| line.opcode == ListedOperator::Assign) {
            line.operands.reverse();
        }
    }
    lines
}

fn read_line<'a>(
    text: &'a str,
    start: usize,
    empty: &[&str],
) -> Result<ListingLine<'a>, Diagnostic> {
    let span = Span::new(start, start + text.len());
    let (label, rest) = split_label(text).ok_or_else(|| messages::no_label(span))?;
    let fields = fields(rest, start + text.len() - rest.len());
    let [name, columns @ ..] = &fields[..] else { return Err(messages::no_label(span)) };
    let mut opcode =
        ListedOperator::named(name.text).ok_or_else(|| messages::unknown_operator(*name))?;
    let is_empty = |field: &Field| empty.contains(&field.text);
    let operands: Vec<Field> = columns.iter().copied().filter(|field| !is_empty(field)).collect();

    // Where a colon ends the label, `=` and `:=` can be told apart only by their operands.
    if opcode == ListedOperator::Assign
        && operands.len() == 3
        && label_in(operands[2].text).is_some()
    {
        opcode = ListedOperator::Branch(Relation::Equal);
    } else if name.text == "=" && operands.len() == 2 && is_empty(&columns[1]) {
        opcode = ListedOperator::Assign;
    }
    Ok(ListingLine { span, label, opcode, operands })
}

/// The line's label, and what follows it.
fn split_label(line: &str) -> Option<(u32, &str)> {
    let line = line.trim_start_matches(['[', '(', '\'', '"', ' ']);
    let digits_start = line.find(|c: char| c.is_ascii_digit())?;
    let rest = line[digits_start..].trim_start_matches(|c: char| c.is_ascii_digit());
    let label = label_in(&line[..line.len() - rest.len()])?;
    Some((label, rest.strip_prefix([':', '.']).unwrap_or(rest)))
}

/// The number in `7`, `L7` or `L_7`.
pub fn label_in(text: &str) -> Option<u32> {
    let digits = text.strip_prefix(['L', 'l']).map_or(text, |rest| rest.trim_start_matches('_'));
    digits.parse().ok()
}

fn fields(mut rest: &str, start: usize) -> Vec<Field<'_>> {
    let is_separator = |c: char| c.is_whitespace() || ",|:;'\"()[]".contains(c);
    let end = start + rest.len();
    let mut fields = Vec::new();
    while let Some(first) = rest.chars().next()
        && fields.len() < MOST_FIELDS
    {
        let length = if fields.is_empty() && rest.starts_with(":=") {
            2
        } else if is_separator(first) {
            rest = &rest[first.len_utf8()..];
            continue;
        } else {
            rest.find(is_separator).unwrap_or(rest.len())
        };
        let offset = end - rest.len();
        fields.push(Field { text: &rest[..length], span: Span::new(offset, offset + length) });
        rest = &rest[length..];
    }
    fields
}

/// Whether the listing writes `x := 7` as `:= x _ 7` throughout.
fn assigns_to_the_left(lines: &[ListingLine], ours: &Quads) -> bool {
    let mut copies = FxHashSet::default();
    for quad in ours.list.values() {
        if let Quad::Assign { value: Operand::Variable(from), to } = *quad {
            copies.insert((ours.name(from), ours.name(to)));
        }
    }
    let names: FxHashSet<&str> =
        ours.spellings.written.values().iter().map(|name| &**name).collect();
    // Whether the source could assign the one to the other. Only a constant is sure evidence.
    let weight = |value: &str, to: &str| {
        if value.parse::<i64>().is_ok() {
            100
        } else {
            let is_from_temporary = !names.contains(value) && names.contains(to);
            usize::from(is_from_temporary || copies.contains(&(value.to_owned(), to.to_owned())))
        }
    };
    let mut rightward = 0;
    let mut leftward = 0;
    for line in lines.iter().filter(|line| line.opcode == ListedOperator::Assign) {
        if let [first, second] = line.operands[..] {
            rightward += weight(first.text, second.text);
            leftward += weight(second.text, first.text);
        }
    }
    leftward > rightward
}
