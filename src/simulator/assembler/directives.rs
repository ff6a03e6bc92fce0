//! The lines that start with a dot, and the data that they lay out.

use super::tokens::{AsmToken, AsmTokenKind, long_number, unquoted};
use super::{Assembler, Section, messages};
use crate::codegen::Target;
use crate::diagnostics::Diagnostic;
use crate::simulator::encoded;
use crate::simulator::executable::Definition;
use crate::simulator::memory::{self, AddressSpace, Word};

/// Twice the memory for data. A file passes it only by laying data over other data.
const MOST_BYTES_LAID_OUT: usize = 8 << 20;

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

pub fn is_directive(name: &str, target: Target) -> bool {
    name.starts_with('.') && Directive::named(name, target).is_some()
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
    bytes_laid_out: usize,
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
            bytes_laid_out: 0,
        }
    }

    /// Takes `size` bytes for the value that `token` gives, and returns their address.
    fn reserve(&mut self, size: u32, token: AsmToken) -> Result<u32, Diagnostic> {
        let address = self.next;
        let end = address.saturating_add(size);
        if size > 0 && !(memory::DATA.contains(&address) && memory::DATA.contains(&(end - 1))) {
            return Err(messages::segment_is_full("data", token.span));
        }
        self.count_bytes(size as usize, token)?;
        self.next = end;
        self.last_labels.clear();
        Ok(address)
    }

    /// Takes `size` bytes of zeros at `start`, and returns their end. As in MARS and RARS, they may
    /// reach past the memory.
    fn reserve_zeros(&mut self, start: u32, size: u32, token: AsmToken) -> Result<u32, Diagnostic> {
        let end = start.saturating_add(size);
        self.count_bytes(memory::part_in_data(start..end).len(), token)?;
        self.memory.reserve(start..end);
        Ok(end)
    }

    fn count_bytes(&mut self, count: usize, token: AsmToken) -> Result<(), Diagnostic> {
        self.bytes_laid_out += count;
        if self.bytes_laid_out > MOST_BYTES_LAID_OUT {
            let what = format!("more than {} MiB of overlapping data", MOST_BYTES_LAID_OUT >> 20);
            return Err(messages::not_supported(&what, token.span));
        }
        Ok(())
    }

    /// The place must have been reserved.
    pub fn store(&mut self, address: u32, size: u32, value: i64) {
        for (offset, byte) in (0..size).zip(value.to_le_bytes()) {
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
                if let [AsmTokenKind::Colon, _, ..] = kinds[..] {
                    let rest = values[1].span.to(values[values.len() - 1].span);
                    return Err(messages::ignored_after_segment(name, rest, self.target));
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
                self.data.next = self.data.reserve_zeros(self.data.next, size as u32, values[0])?;
                self.data.last_labels.clear();
            }
            (Directive::Align, [AsmTokenKind::Number(0)], _) => self.data.aligns_numbers = false,
            (Directive::Align, &[AsmTokenKind::Number(power @ 1..31)], _) => self.align(1 << power),

            (Directive::Global, [_, ..], _)
                if values.iter().all(|name| name.kind == AsmTokenKind::Name) =>
            {
                for &label in values {
                    self.check_name_in_directive(label);
                    self.globals.push(label);
                }
            }
            (Directive::Extern, &[AsmTokenKind::Name, AsmTokenKind::Number(size @ 0..)], _) => {
                self.define_extern(values[0], size as u32)?;
            }
            (Directive::Eqv, [AsmTokenKind::Name, _, ..], _) if values.len() <= 100 => {
                self.check_name_in_directive(values[0]);
                self.aliases.define(values[0], &values[1..])?;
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

    /// A name that comes again keeps its first place.
    fn define_extern(&mut self, name: AsmToken<'s>, size: u32) -> Result<(), Diagnostic> {
        if !self.externs.contains_key(name.text) {
            let address = self.data.next_extern;
            self.externs.insert(name.text, Definition { address, span: name.span, is_used: false });
            self.data.next_extern = self.data.reserve_zeros(address, size, name)?;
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
            return self.repeated_number(size, value, count);
        }
        for &token in values {
            let address = self.data.reserve(size, token)?;
            if token.kind == AsmTokenKind::Name {
                self.check_name_in_directive(token);
                self.data.unresolved.push(DataLabel { label: token, address, size });
            } else {
                let value = self.value_of(token, size, "a number or a label")?;
                self.data.store(address, size, value);
            }
        }
        Ok(())
    }

    fn repeated_number(
        &mut self,
        size: u32,
        token: AsmToken,
        count: AsmToken,
    ) -> Result<(), Diagnostic> {
        let value = self.value_of(token, size, "a number before the `:`")?;
        let AsmTokenKind::Number(count @ 1..) = count.kind else {
            return Err(messages::bad_value(count, "a count above 0"));
        };
        // Only in this form does RARS align a `.dword` to 8.
        if self.data.aligns_numbers {
            self.align(size);
        }
        let start = self.data.reserve(size.saturating_mul(count as u32), token)?;
        for index in 0..count as u32 {
            self.data.store(start + index * size, size, value);
        }
        Ok(())
    }

    /// The number to store in `size` bytes. It warns if that is not the number that was written.
    fn value_of(&mut self, token: AsmToken, size: u32, wanted: &str) -> Result<i64, Diagnostic> {
        let written = long_number(token.text);
        let value = match (token.kind, written) {
            (AsmTokenKind::Number(value), _) => i64::from(value),
            (AsmTokenKind::Invalid, Some(long)) if self.target == Target::RiscV => long,
            _ => return Err(messages::bad_value(token, wanted)),
        };
        let written = written.unwrap_or(value);
        if size == 8 {
            if written != value {
                self.diagnostics.push(messages::dword_is_misread(token, value));
            }
            return Ok(value);
        }
        // It may be signed or unsigned. `0xffffffff` is -1, which even a byte holds.
        let fitting = -(1 << (8 * size - 1))..1 << (8 * size);
        let is_past_32_bits = i32::try_from(written).is_err() && u32::try_from(written).is_err();
        if is_past_32_bits || !fitting.contains(&value) {
            self.diagnostics.push(messages::value_is_cut(token, size));
        }
        Ok(value)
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
