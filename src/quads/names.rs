//! How variables and routines are spelt in what we write.

use std::borrow::Cow;

use crate::arena::Table;
use crate::scopes::{RoutineId, SymbolTable, VariableName};
use crate::source::escape::in_latin_letters;
use crate::syntax::ast::{Spelling, Symbol};
use crate::text::{Piece, Text, put};

use super::{Label, Operand};

/// Each spelling in two forms, since assemblers and C compilers take only Latin letters.
#[derive(Clone, Default)]
pub struct Spellings<'s> {
    pub written: Table<Spelling, Cow<'s, str>>,
    pub ascii: Table<Spelling, Cow<'s, str>>,
}

impl<'s> Spellings<'s> {
    pub fn new(spellings: &Table<Spelling, &'s str>) -> Self {
        Self {
            written: spellings.values().iter().map(|&spelling| spelling.into()).collect(),
            ascii: spellings.iter().map(|(symbol, &spelling)| to_ascii(spelling, symbol)).collect(),
        }
    }
}

/// `σύνολο` becomes `synolo_n7`. The number keeps it apart from `συνολο`, and from `synolo`.
fn to_ascii(spelling: &str, symbol: Symbol) -> Cow<'_, str> {
    if spelling.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return spelling.into();
    }
    let mut ascii = in_latin_letters(spelling);
    ascii.retain(|c| c.is_ascii_alphanumeric() || c == '_');
    format!("{ascii}_n{}", symbol.index()).into()
}

/// Names things, in one of the two forms.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub(super) spellings: &'a Table<Spelling, Cow<'a, str>>,
    pub(super) table: &'a SymbolTable,
    pub(super) earlier_quads: u32,
}

impl<'a> Names<'a> {
    pub fn routine(self, routine: RoutineId) -> &'a str {
        &self.spellings[self.table.routines[routine].name.symbol]
    }

    /// A quad's number in the whole program.
    pub fn number(self, label: Label) -> u32 {
        self.earlier_quads + label.number()
    }

    /// A variable's name, or a constant's value.
    pub fn of(self, operand: impl Into<Operand>) -> OperandText<'a> {
        OperandText { names: self, operand: operand.into() }
    }
}

#[derive(Clone, Copy)]
pub struct OperandText<'a> {
    names: Names<'a>,
    operand: Operand,
}

impl Piece for OperandText<'_> {
    #[inline]
    fn put_in(self, text: &mut Text) {
        let Names { spellings, table, .. } = self.names;
        match self.operand {
            Operand::Constant(value) => put!(text, "{}", value),
            Operand::Variable(variable) => match table.variables[variable].name {
                VariableName::Declared(symbol) => put!(text, "{}", &*spellings[symbol]),
                VariableName::Temporary(number) => put!(text, "T_{}", number),
                VariableName::Moved(symbol, number) => {
                    put!(text, "{}_{}", &*spellings[symbol], number);
                }
            },
        }
    }
}
