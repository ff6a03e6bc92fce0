//! From text to instructions and data, in two passes.
//!
//! The first pass lays everything out, and so finds the address of each label. The second fills
//! those in. How long an instruction is never depends on a label's address.

mod aliases;
mod directives;
mod expansion;
mod guess;
mod messages;
mod mips;
mod mnemonic;
mod operands;
mod quirks;
mod riscv;
mod tokens;

use aliases::Aliases;
use directives::{Data, DataLabel, is_directive};
use expansion::Expansion;
use guess::guess_target;
pub use guess::looks_like_assembly;
use mnemonic::Mnemonic;
use operands::Operands;
use rustc_hash::{FxHashMap, FxHashSet};
use tokens::{AsmToken, AsmTokenKind};

use super::executable::{Definition, Executable};
use super::instruction::{BasicInstruction, BasicOperation, RegisterNumber, TEXT_START};
use crate::codegen::Target;
use crate::diagnostics::{Code, Diagnostic, Diagnostics, MOST_SHOWN};
use crate::source::{Source, Span};

/// It keeps the memory for any file within bounds.
const MOST_BYTES: usize = 32 << 20;

/// The rest of a file with this many errors is not read.
const MOST_ERRORS: usize = 1000;

/// MARS and RARS hold 4 MiB of code.
const MOST_INSTRUCTIONS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Text,
    Data,
}

/// An instruction that names a label.
struct Unresolved<'s> {
    index: usize,
    mnemonic: Mnemonic,
    operands: Operands<'s>,
}

struct Assembler<'s> {
    target: Target,
    segment: Section,
    code: Vec<BasicInstruction>,
    spans: Vec<Span>,
    data: Data<'s>,
    labels: FxHashMap<&'s str, Definition>,
    /// What `.extern` has defined. A label of the same name hides it.
    externs: FxHashMap<&'s str, Definition>,
    aliases: Aliases<'s>,
    /// What `.globl` has named.
    globals: Vec<AsmToken<'s>>,
    unresolved: Vec<Unresolved<'s>>,
    expansion: Expansion,
    diagnostics: Diagnostics,
}

pub fn assemble(source: &Source, target: Option<Target>) -> (Option<Executable<'_>>, Diagnostics) {
    if source.text().len() > MOST_BYTES {
        let what = format!("a file of more than {} MiB of assembly", MOST_BYTES >> 20);
        return (None, messages::not_supported(&what, Span::at(0)).into());
    }
    let target = target.unwrap_or_else(|| guess_target(source.text()));
    let mut assembler = Assembler {
        target,
        segment: Section::Text,
        code: Vec::new(),
        spans: Vec::new(),
        data: Data::new(target),
        labels: FxHashMap::default(),
        externs: FxHashMap::default(),
        aliases: Aliases::default(),
        globals: Vec::new(),
        unresolved: Vec::new(),
        expansion: Expansion::default(),
        diagnostics: Diagnostics::default(),
    };
    assembler.check_encoding(source);
    if let Err(unsupported) = assembler.first_pass(source.text()) {
        // The other errors may come only from what was not understood.
        return (None, unsupported.into());
    }
    // If the first pass gave up, the labels that it did not reach would all seem undefined.
    if assembler.diagnostics.error_count() < MOST_ERRORS {
        assembler.second_pass();
    }

    let Assembler { code, spans, data, labels, diagnostics, .. } = assembler;
    let executable =
        Executable { source, target, code, spans, data: data.memory, labels, reads_words: false };
    ((!diagnostics.has_errors()).then_some(executable), diagnostics)
}

/// How `text` spells the register, if it names it. RISC-V's `s0` is also `fp` and `x8`.
pub fn spelling_in(text: &str, register: RegisterNumber, target: Target) -> Option<&str> {
    let mut tokens = tokens::tokens(text, 0, target);
    Some(tokens.find(|token| token.kind == AsmTokenKind::Register(register))?.text)
}

/// The label that the instruction in `text` names, if it names one.
pub fn label_in(text: &str, target: Target) -> Option<&str> {
    let mut operands = tokens::tokens(text, 0, target).skip(1);
    Some(operands.find(|token| token.kind == AsmTokenKind::Name)?.text)
}

impl<'s> Assembler<'s> {
    /// Stops at the first thing that is not supported.
    fn first_pass(&mut self, text: &'s str) -> Result<(), Diagnostic> {
        let mut start = 0;
        let mut tokens = Vec::new();
        for line in text.split('\n') {
            let span = Span::new(start, start + line.len());
            start += line.len() + 1;
            self.aliases.expand(text, span, self.target, &mut tokens)?;
            match self.line(&tokens) {
                Ok(()) => {}
                Err(error) if error.code == Code::NotSupported => return Err(error),
                Err(error) => self.diagnostics.push(error),
            }
            if self.diagnostics.error_count() >= MOST_ERRORS {
                break;
            }
        }
        Ok(())
    }

    fn line(&mut self, mut tokens: &[AsmToken<'s>]) -> Result<(), Diagnostic> {
        let mut label_count = 0;
        while let [name, AsmToken { kind: AsmTokenKind::Colon, .. }, rest @ ..] = tokens
            && !matches!((name.kind, self.segment), (AsmTokenKind::Number(_), Section::Data))
            // `.text:` is still the directive.
            && !is_directive(name.text, self.target)
        {
            label_count += 1;
            if let Err(error) = self.define_here(*name) {
                self.diagnostics.push(error);
            } else if label_count == 2 {
                self.diagnostics.push(messages::two_labels(*name, self.target));
            }
            tokens = rest;
        }
        let [first, rest @ ..] = tokens else { return Ok(()) };
        if first.kind == AsmTokenKind::Name && first.text.starts_with('.') {
            return self.directive(*first, rest);
        }
        let mnemonic = Mnemonic::named(first.text, self.target);
        match (mnemonic, self.segment) {
            (Some(mnemonic), Section::Text) => self.instruction(mnemonic, tokens),
            (Some(_), Section::Data) => Err(messages::instruction_in_data(*first, self.target)),
            (None, _) if Mnemonic::is_unsupported(first.text, self.target) => {
                Err(messages::not_supported(&format!("`{}`", first.text), first.span))
            }
            (None, Section::Data) => self.more_data(tokens),
            (None, Section::Text) => {
                // If this is a label without its colon, the jumps to it need no errors of their own.
                let address = self.next_instruction();
                let definition = Definition { address, span: first.span, is_used: false };
                self.labels.entry(first.text).or_insert(definition);
                Err(messages::unknown_instruction(tokens, self.target))
            }
        }
    }

    fn next_instruction(&self) -> u32 {
        TEXT_START + 4 * self.code.len() as u32
    }

    fn define_here(&mut self, name: AsmToken<'s>) -> Result<(), Diagnostic> {
        if self.segment == Section::Text {
            return self.define(name, self.next_instruction());
        }
        self.data.last_labels.push(name.text);
        self.define(name, self.data.next)
    }

    fn define(&mut self, name: AsmToken<'s>, address: u32) -> Result<(), Diagnostic> {
        if let Some(earlier) = self.labels.get(name.text) {
            return Err(messages::label_defined_twice(name, earlier.span));
        }
        self.labels.insert(name.text, Definition { address, span: name.span, is_used: false });
        let is_reserved = self.target == Target::RiscV && riscv::is_other_register(name.text);
        if name.kind != AsmTokenKind::Name || is_reserved {
            return Err(messages::bad_label(name, is_reserved));
        }
        self.check_label(name);
        Ok(())
    }

    fn instruction(
        &mut self,
        mnemonic: Mnemonic,
        tokens: &[AsmToken<'s>],
    ) -> Result<(), Diagnostic> {
        let span = tokens[0].span.to(tokens[tokens.len() - 1].span);
        self.expansion.start = self.next_instruction();
        let operands = Operands::parse(&tokens[1..])
            .filter(|operands| mnemonic.expand(operands.list(), &mut self.expansion))
            .ok_or_else(|| messages::bad_operands(mnemonic, tokens, self.target))?;
        if self.code.len() + self.expansion.instructions.len() > MOST_INSTRUCTIONS {
            return Err(messages::segment_is_full("code", span));
        }
        if operands.label.is_some() {
            self.check_operands(tokens);
            self.unresolved.push(Unresolved { index: self.code.len(), mnemonic, operands });
        }
        self.code.extend(&self.expansion.instructions);
        self.spans.resize(self.code.len(), span);
        Ok(())
    }

    fn second_pass(&mut self) {
        for (name, definition) in self.externs.drain() {
            self.labels.entry(name).or_insert(definition);
        }
        for Unresolved { index, mnemonic, mut operands } in std::mem::take(&mut self.unresolved) {
            let Some(label) = operands.label else { continue };
            let Some(address) = self.address_of(label) else { continue };
            operands.resolve(address);
            self.expansion.start = TEXT_START + 4 * index as u32;
            mnemonic.expand(operands.list(), &mut self.expansion);
            let expanded = &self.expansion.instructions;
            self.code[index..index + expanded.len()].copy_from_slice(expanded);
            if !self.reaches(expanded[0], self.expansion.start) {
                self.diagnostics.push(messages::label_too_far(label, address));
            }
        }
        for DataLabel { label, address, size } in std::mem::take(&mut self.data.unresolved) {
            if let Some(value) = self.address_of(label) {
                self.data.store(address, size, value.into());
            }
        }
        let mut named = FxHashSet::default();
        for name in std::mem::take(&mut self.globals) {
            if !self.labels.contains_key(name.text) {
                self.report_undefined(name);
            } else if !named.insert(name.text) {
                self.warn_of_second_global(name);
            }
        }
    }

    /// Reports the label if it is not defined.
    fn address_of(&mut self, label: AsmToken) -> Option<u32> {
        let Some(definition) = self.labels.get_mut(label.text) else {
            self.report_undefined(label);
            return None;
        };
        definition.is_used = true;
        Some(definition.address)
    }

    fn report_undefined(&mut self, label: AsmToken) {
        // The search for a similar name is slow, and only so many errors are shown.
        let mut similar = None;
        if self.diagnostics.error_count() < MOST_SHOWN {
            similar = messages::most_similar(label.text, self.labels.keys().copied());
        }
        self.diagnostics.push(messages::undefined_label(label, similar, self.target));
    }

    /// Whether a branch or a jump at `address` has enough bits for its target.
    fn reaches(&self, instruction: BasicInstruction, address: u32) -> bool {
        let distance = instruction.immediate.wrapping_sub(address as i32);
        match (self.target, instruction.operation) {
            (Target::RiscV, BasicOperation::Branch(_)) => (-4096..4096).contains(&distance),
            (Target::RiscV, BasicOperation::Jump) => (-(1 << 20)..1 << 20).contains(&distance),
            (Target::Mips, BasicOperation::Jump) => instruction.immediate >> 28 == 0,
            _ => true,
        }
    }
}
