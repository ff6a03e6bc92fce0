//! The intermediate code. Everything after this stage sees only quads and the symbol table.

pub mod cfg;
pub mod emitter;
mod generate;
pub mod listing;
mod names;
pub mod picture;
pub mod symbols;

use std::ops::Range;

pub use generate::{Parts, generate};
pub use names::{Names, Spellings};

use crate::arena::{Arena, Id, Table};
use crate::scopes::{RoutineId, SymbolTable, VariableId};
use crate::source::Source;
use crate::syntax::Tree;
use crate::syntax::ast::{Operator, Relation};
use crate::text::Piece;

/// A quad's place. Listings count from 1, so they show its index plus 1.
pub type Label = Id<Quad>;

/// A whole program or, as one of the `Parts`, some of its routines.
pub struct Quads<'s> {
    pub source: &'s Source,
    pub spellings: Spellings<'s>,
    pub table: SymbolTable,
    pub list: Arena<Quad>,
    /// For each quad, the offset of the source text that it comes from.
    pub origins: Table<Quad, u32>,
    /// In the order of the list: inner blocks first, and the main block last.
    pub bodies: Vec<Body>,
    pub stops: Arena<Stop>,
    /// How many quads were in earlier parts.
    earlier: u32,
}

pub type StopId = Id<Stop>;

/// A run-time error of an operator that was added to the grammar.
#[derive(Clone, Copy)]
pub struct Stop {
    pub message: &'static str,
    pub line: u32,
}

/// A routine's quads, from `begin_block` to `end_block`.
pub struct Body {
    pub routine: RoutineId,
    pub range: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quad {
    BeginBlock(RoutineId),
    /// A function that gets here returns 0.
    EndBlock(RoutineId),
    Halt,
    Assign {
        value: Operand,
        to: VariableId,
    },
    Arithmetic(Arithmetic),
    Branch {
        test: Test,
        target: Label,
    },
    Jump(Label),
    /// A call is its `Parameter`s, a `Result` if it is to a function, and `Call`, with nothing between.
    Parameter(Argument),
    Result(VariableId),
    Call(RoutineId),
    Return(Operand),
    Input(VariableId),
    Output(Operand),
    /// Ends the program with a run-time error.
    Stop(StopId),
    /// Left by `-O` where a call became a jump. The interpreter adds 1 to the variable, and so can
    /// still stop an endless recursion. Back ends ignore it.
    Deepen(VariableId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Constant(i32),
    Variable(VariableId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arithmetic {
    pub operator: Operator,
    pub left: Operand,
    pub right: Operand,
    pub to: VariableId,
    pub divisor: Divisor,
}

/// What is known of the right operand of a division, and so which checks it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Divisor {
    Unknown,
    NonZero,
    Positive,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test {
    pub relation: Relation,
    pub left: Operand,
    pub right: Operand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Value(Operand),
    Reference(VariableId),
    Copy(VariableId),
}

impl<'s> Quads<'s> {
    fn new(tree: &Tree<'s>, mut table: SymbolTable) -> Self {
        // Where a name may have `_`, a variable may be called `T_1`.
        for spelling in tree.ast.spellings.values() {
            if let Some(Ok(number)) = spelling.strip_prefix("T_").map(str::parse::<u16>) {
                table.number_temporaries_after(number.into());
            }
        }
        Self {
            source: tree.source,
            spellings: Spellings::new(&tree.ast.spellings),
            table,
            list: Arena::default(),
            origins: Table::default(),
            bodies: Vec::new(),
            stops: Arena::default(),
            earlier: 0,
        }
    }

    pub fn push(&mut self, quad: Quad, origin: u32) -> Label {
        self.origins.push(origin);
        self.list.push(quad)
    }

    /// Drops every quad.
    pub fn clear(&mut self) {
        self.list = Arena::default();
        self.origins = Table::default();
        self.bodies.clear();
    }

    /// Drops the quads and their temporaries, but goes on with their numbers.
    fn start_next_part(&mut self) {
        self.earlier += self.list.len() as u32;
        self.list.clear();
        self.origins.clear();
        self.bodies.clear();
        self.table.drop_temporaries();
    }

    /// The names as the program spells them.
    pub fn names(&self) -> Names<'_> {
        Names {
            spellings: &self.spellings.written,
            table: &self.table,
            earlier_quads: self.earlier,
        }
    }

    /// The names as assembly and C spell them.
    pub fn ascii_names(&self) -> Names<'_> {
        Names { spellings: &self.spellings.ascii, table: &self.table, earlier_quads: self.earlier }
    }

    pub fn routine_name(&self, routine: RoutineId) -> &str {
        self.names().routine(routine)
    }

    pub fn name(&self, variable: VariableId) -> String {
        self.names().of(variable).to_text()
    }

    /// One quad, as the `.int` listing has it.
    pub fn text_of(&self, label: Label) -> String {
        self.line(label, self.names()).to_text()
    }

    /// Whether anything jumps to each quad.
    pub fn targets(&self) -> Table<Quad, bool> {
        let mut targets = Table::filled(false, self.list.len());
        for quad in self.list.values() {
            if let Some(target) = quad.target() {
                targets[target] = true;
            }
        }
        targets
    }

    /// The arguments of the `Call` at `call`.
    pub fn arguments_of(&self, call: Label) -> impl Iterator<Item = Argument> {
        let before = &self.list.values()[..call.index()];
        let is_part_of_call = |quad: &&Quad| matches!(quad, Quad::Parameter(_) | Quad::Result(_));
        let count = before.iter().rev().take_while(is_part_of_call).count();
        before[before.len() - count..].iter().filter_map(|quad| match *quad {
            Quad::Parameter(argument) => Some(argument),
            _ => None,
        })
    }

    /// The variable for the result of the `Call` at `call`, if it calls a function.
    pub fn result_of(&self, call: Label) -> Option<VariableId> {
        match self.list[Label::new(call.index() - 1)] {
            Quad::Result(result) => Some(result),
            _ => None,
        }
    }

    pub fn line_of(&self, label: Label) -> u32 {
        self.source.line_of(self.origins[label])
    }
}

impl Body {
    pub fn labels(&self) -> impl Iterator<Item = Label> + use<> {
        self.range.clone().map(Label::new)
    }
}

impl Label {
    /// As listings show it.
    pub fn number(self) -> u32 {
        self.index() as u32 + 1
    }
}

impl Quad {
    /// The operands whose values it reads.
    pub fn values(&self) -> impl Iterator<Item = Operand> + use<> {
        let values = match *self {
            Self::Arithmetic(Arithmetic { left, right, .. })
            | Self::Branch { test: Test { left, right, .. }, .. } => [Some(left), Some(right)],
            Self::Assign { value, .. }
            | Self::Parameter(Argument::Value(value))
            | Self::Return(value)
            | Self::Output(value) => [Some(value), None],
            Self::Parameter(Argument::Copy(variable)) | Self::Deepen(variable) => {
                [Some(variable.into()), None]
            }
            _ => [None, None],
        };
        values.into_iter().flatten()
    }

    /// The variable that it sets at once.
    pub fn written(&self) -> Option<VariableId> {
        match *self {
            Self::Assign { to, .. }
            | Self::Arithmetic(Arithmetic { to, .. })
            | Self::Input(to)
            | Self::Deepen(to) => Some(to),
            _ => None,
        }
    }

    pub fn target(&self) -> Option<Label> {
        match *self {
            Self::Branch { target, .. } | Self::Jump(target) => Some(target),
            _ => None,
        }
    }

    pub fn target_mut(&mut self) -> Option<&mut Label> {
        match self {
            Self::Branch { target, .. } | Self::Jump(target) => Some(target),
            _ => None,
        }
    }
}

impl Operand {
    pub fn variable(self) -> Option<VariableId> {
        match self {
            Self::Variable(variable) => Some(variable),
            Self::Constant(_) => None,
        }
    }

    pub fn renamed(self, new_name: impl FnOnce(VariableId) -> VariableId) -> Self {
        match self {
            Self::Variable(variable) => Self::Variable(new_name(variable)),
            Self::Constant(_) => self,
        }
    }

    pub fn constant(self) -> Option<i32> {
        match self {
            Self::Constant(value) => Some(value),
            Self::Variable(_) => None,
        }
    }
}

impl Arithmetic {
    pub fn new(operator: Operator, left: Operand, right: Operand, to: VariableId) -> Self {
        let divisor = match right {
            Operand::Constant(1..) => Divisor::Positive,
            Operand::Constant(..=-1) => Divisor::NonZero,
            _ => Divisor::Unknown,
        };
        Self { operator, left, right, to, divisor }
    }

    /// Whether it can be a division by zero.
    pub fn may_stop(&self) -> bool {
        self.divisor == Divisor::Unknown && self.operator.divides()
    }
}

impl Test {
    pub fn new(left: impl Into<Operand>, relation: Relation, right: impl Into<Operand>) -> Self {
        Self { relation, left: left.into(), right: right.into() }
    }

    /// The same test, with its operands exchanged.
    pub fn mirrored(self) -> Self {
        Self::new(self.right, self.relation.mirrored(), self.left)
    }
}

impl From<i32> for Operand {
    fn from(value: i32) -> Self {
        Self::Constant(value)
    }
}

impl From<VariableId> for Operand {
    fn from(variable: VariableId) -> Self {
        Self::Variable(variable)
    }
}
