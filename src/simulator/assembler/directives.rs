//! The lines that start with a dot, and the data that they lay out.

use super::tokens::{AsmToken, AsmTokenKind, unquoted};
use super::{Assembler, Section, messages};
use crate::codegen::Target;
use crate::diagnostics::Diagnostic;
use crate::simulator::encoded;
use crate::simulator::memory::{self, AddressSpace, Word};

#[derive(Clone, Copy)]
enum Directive {
    Segment(Section),
    Section,
    List(DataList),
    Space,
    Align,
    Global,
    Extern,
    Eqv,
    NotSupported,
}

/// A directive whose values may go on over the next lines.
#[derive(Clone, Copy)]
enum DataList {
    /// Each takes this many bytes.
    Numbers(u32),
    Strings {
        ends_in_zero: bool,
    },
}

impl Directive {
    fn named(name: &str, target: Target) -> Option<Self> {
        Some(match (name.to_ascii_lowercase().as_str(), target) {
            (".text", _) => Self::Segment(Section::Text),
            (".data", _) => Self::Segment(Section::Data),
            (".section", Target::RiscV) => Self::Section,
            (".byte", _) => Self::List(DataList::Numbers(1)),
            (".half", _) => Self::List(DataList::Numbers(2)),
            (".word", _) => Self::List(DataList::Numbers(4)),
            (".dword", Target::RiscV) => Self::List(DataList::Numbers(8)),
            (".ascii", _) => Self::List(DataList::Strings { ends_in_zero: false }),
            (".asciiz", Target::Mips) | (".asciz" | ".string", Target::RiscV) => {
                Self::List(DataList::Strings { ends_in_zero: true })
            }
            (".space", _) => Self::Space,
            (".align", _) => Self::Align,
            (".globl", _) | (".global", Target::RiscV) => Self::Global,
            (".extern", _) => Self::Extern,
            (".eqv", _) => Self::Eqv,
            (".float" | ".double" | ".macro" | ".end_macro" | ".include", _)
            | (".kdata" | ".ktext", Target::Mips) => Self::NotSupported,
            _ => return None,
        })
    }
}

pub struct Data<'s> {
    pub memory: AddressSpace,
    /// The address of the next byte.
    pub next: u32,
    next_extern: u32,
    /// The labels at `next`, which move with it when it is aligned.
    pub last_labels: Vec<&'s str>,
    pub unresolved: Vec<DataLabel<'s>>,
    /// `.align 0` turns this off.
    aligns_numbers: bool,
    list: DataList,
}

/// A value in the data that is the address of a label.
pub struct DataLabel<'s> {
    pub label: AsmToken<'s>,
    pub address: u32,
    pub size: u32,
}

impl Data<'_> {
    pub fn new(target: Target) -> Self {
        Self {
            memory: AddressSpace::new(target),
            next: memory::FIRST_DATA,
            next_extern: *memory::DATA.start(),
            last_labels: Vec::new(),
            unresolved: Vec::new(),
            aligns_numbers: true,
            list: DataList::Numbers(4),
        }
    }

    /// Takes `size` bytes for the value that `token` gives, and returns their address.
    fn reserve(&mut self, size: u32, token: AsmToken) -> Result<u32, Diagnostic> {
        let address = self.next;
        let end = address.saturating_add(size);
        if size > 0 && !(memory::DATA.contains(&address) && memory::DATA.contains(&(end - 1))) {
            return Err(messages::segment_is_full("data", token.span));
        }
        self.next = end;
        self.last_labels.clear();
        Ok(address)
    }

    /// The place must have been reserved.
    pub fn store(&mut self, address: u32, size: u32, value: i32) {
        for (offset, byte) in (0..size).zip(i64::from(value).to_le_bytes()) {
            let byte = Word::at_start(byte.into());
            self.memory.store_byte(address + offset, byte).expect("the place is in the data");
        }
    }
}

impl<'s> Assembler<'s> {
    pub(super) fn directive(
        &mut self,
        name: AsmToken<'s>,
        values: &[AsmToken<'s>],
    ) -> Result<(), Diagnostic> {
        let Some(directive) = Directive::named(name.text, self.target) else {
            return Err(messages::unknown_directive(name, self.target));
        };
        let kinds: Vec<AsmTokenKind> = values.iter().take(3).map(|value| value.kind).collect();
        match (directive, &kinds[..], self.segment) {
            (Directive::NotSupported, ..) => {
                return Err(messages::not_supported(&format!("`{}`", name.text), name.span));
            }
            (Directive::Segment(Section::Text), &[AsmTokenKind::Number(address), ..], _)
                if address as u32 != self.next_instruction() =>
            {
                return Err(messages::not_supported("code at a given address", values[0].span));
            }
            (Directive::Segment(segment), ..) => {
                self.segment = segment;
                self.data.aligns_numbers = true;
                if let (Section::Data, &[AsmTokenKind::Number(address), ..]) = (segment, &kinds[..])
                {
                    self.data.next = address as u32;
                    self.data.last_labels.clear();
                }
            }
            (Directive::Section, [AsmTokenKind::Name | AsmTokenKind::String, ..], _) => {
                self.section(values[0])?
            }

            (Directive::Align, [AsmTokenKind::Number(0..)], Section::Text)
                if self.target == Target::RiscV => {}
            (Directive::List(_) | Directive::Space | Directive::Align, _, Section::Text) => {
                return Err(messages::data_in_text(name));
            }
            (Directive::List(list), ..) => {
                self.data.list = list;
                self.more_data(values)?;
            }
            (Directive::Space, &[AsmTokenKind::Number(size @ 0..)], _) => {
                let start = self.data.next;
                self.data.next = start.saturating_add(size as u32);
                self.data.memory.reserve(start..self.data.next);
                self.data.last_labels.clear();
            }
            (Directive::Align, [AsmTokenKind::Number(0)], _) => self.data.aligns_numbers = false,
            (Directive::Align, &[AsmTokenKind::Number(power @ 1..31)], _) => self.align(1 << power),

            (Directive::Global, [_, ..], _)
                if values.iter().all(|name| name.kind == AsmTokenKind::Name) =>
            {
                self.globals.extend(values);
            }
            (Directive::Extern, &[AsmTokenKind::Name, AsmTokenKind::Number(size @ 0..)], _) => {
                let start = self.data.next_extern;
                self.define(values[0], start)?;
                self.data.next_extern = start.saturating_add(size as u32);
                self.data.memory.reserve(start..self.data.next_extern);
            }
            (Directive::Eqv, [AsmTokenKind::Name, _, ..], _) if values.len() <= 100 => {
                self.aliases.insert(values[0].text, values[1..].to_vec());
            }

            (Directive::Space, ..) => return Err(messages::bad_directive(name, "40")),
            (Directive::Align, ..) => return Err(messages::bad_directive(name, "2")),
            (Directive::Global, ..) => return Err(messages::bad_directive(name, "main")),
            (Directive::Section, ..) => return Err(messages::bad_directive(name, ".rodata")),
            (Directive::Extern | Directive::Eqv, ..) => {
                return Err(messages::bad_directive(name, "name 4"));
            }
        }
        Ok(())
    }

    fn section(&mut self, name: AsmToken) -> Result<(), Diagnostic> {
        let starts_with = |start: &str| name.text.trim_start_matches('"').starts_with(start);
        // RARS reads these two as directives, even here.
        if name.text == ".text" || name.text == ".data" {
            return Err(messages::needless_section(name));
        } else if starts_with(".text") {
            self.segment = Section::Text;
        } else if [".data", ".rodata", ".sdata"].into_iter().any(starts_with) {
            self.segment = Section::Data;
        } else {
            return Err(messages::unknown_directive(name, self.target));
        }
        Ok(())
    }

    fn align(&mut self, size: u32) {
        self.data.next = self.data.next.checked_next_multiple_of(size).unwrap_or(u32::MAX);
        for label in &self.data.last_labels {
            if let Some(definition) = self.labels.get_mut(label) {
                definition.address = self.data.next;
            }
        }
    }

    /// Lays out values of the kind that the last directive gave.
    pub(super) fn more_data(&mut self, values: &[AsmToken<'s>]) -> Result<(), Diagnostic> {
        match self.data.list {
            DataList::Numbers(size) => self.numbers(size, values),
            DataList::Strings { ends_in_zero } => self.strings(ends_in_zero, values),
        }
    }

    fn numbers(&mut self, size: u32, values: &[AsmToken<'s>]) -> Result<(), Diagnostic> {
        if self.data.aligns_numbers {
            self.align(size.min(4));
        }
        // `0:10` is ten zeros.
        if let [value, AsmToken { kind: AsmTokenKind::Colon, .. }, count] = *values {
            let AsmTokenKind::Number(count @ 1..) = count.kind else {
                return Err(messages::bad_value(count, "a count above 0"));
            };
            self.warn_if_cut(size, value);
            return (0..count).try_for_each(|_| self.number(size, value));
        }
        for &value in values {
            self.warn_if_cut(size, value);
            self.number(size, value)?;
        }
        Ok(())
    }

    fn warn_if_cut(&mut self, size: u32, token: AsmToken) {
        if let AsmTokenKind::Number(value) = token.kind
            && size < 4
            && !(-(1 << (8 * size - 1))..1 << (8 * size)).contains(&value)
        {
            self.diagnostics.push(messages::value_is_cut(token, size));
        }
    }

    fn number(&mut self, size: u32, token: AsmToken<'s>) -> Result<(), Diagnostic> {
        let address = self.data.reserve(size, token)?;
        match token.kind {
            AsmTokenKind::Number(value) => self.data.store(address, size, value),
            AsmTokenKind::Name => {
                self.data.unresolved.push(DataLabel { label: token, address, size })
            }
            _ => return Err(messages::bad_value(token, "a number or a label")),
        }
        Ok(())
    }

    fn strings(&mut self, ends_in_zero: bool, values: &[AsmToken<'s>]) -> Result<(), Diagnostic> {
        for &token in values {
            if token.kind != AsmTokenKind::String {
                return Err(messages::bad_value(token, "a string between two `\"`"));
            }
            let mut bytes = encoded(&unquoted(token.text, self.target), self.target);
            if ends_in_zero {
                bytes.push(0);
            }
            for byte in bytes {
                let address = self.data.reserve(1, token)?;
                self.data.store(address, 1, byte.into());
            }
        }
        Ok(())
    }
}
