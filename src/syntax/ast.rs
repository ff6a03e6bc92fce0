//! The abstract syntax tree of both languages. Nodes refer to each other by index.

use std::fmt;

use crate::arena::{Arena, Id, Table};
use crate::source::Span;

pub type NameId = Id<Name>;
pub type SubprogramId = Id<Subprogram>;
pub type StatementId = Id<Statement>;
pub type ConditionId = Id<Condition>;
pub type ExpressionId = Id<Expression>;

/// A spelling. All names that are spelt alike have the same one.
pub type Symbol = Id<Spelling>;
pub struct Spelling;

/// Every node of one file.
#[derive(Default)]
pub struct Ast<'s> {
    pub spellings: Table<Spelling, &'s str>,
    pub names: Arena<Name>,
    pub subprograms: Arena<Subprogram>,
    pub statements: Arena<Statement>,
    pub conditions: Arena<Condition>,
    pub expressions: Arena<Expression>,
    pub operations: Arena<Operation>,
    pub invocations: Arena<Invocation>,
    /// The greatest height of any node.
    pub tallest: Height,
}

/// One occurrence of a name.
#[derive(Clone, Copy)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

pub struct Program {
    pub name: NameId,
    pub block: Box<Block>,
}

pub struct Block {
    pub variables: Vec<NameId>,
    pub subprograms: Vec<SubprogramId>,
    pub body: StatementId,
}

pub struct Subprogram {
    pub kind: SubprogramKind,
    pub name: NameId,
    pub formals: Vec<Formal>,
    pub block: Box<Block>,
    pub height: Height,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SubprogramKind {
    Function,
    Procedure,
}

#[derive(Clone, Copy)]
pub struct Formal {
    pub mode: Mode,
    pub name: NameId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    In,
    Inout,
    Copy,
}

/// How deep constructs of a node's own kind nest inside it. It bounds every visitor's recursion.
pub type Height = u16;

pub struct Statement {
    pub kind: StatementKind,
    /// Its first token.
    pub span: Span,
    pub height: Height,
}

pub enum StatementKind {
    /// Statements in order. With none, the empty statement.
    Sequence(Vec<StatementId>),
    Assign(NameId, ExpressionId),
    If(ConditionId, StatementId, Option<StatementId>),
    While(ConditionId, StatementId),
    DoWhile(StatementId, ConditionId),
    Exit,
    /// The arms, and the default.
    Switchcase(Vec<Arm>, StatementId),
    Forcase(Vec<Arm>, Option<StatementId>),
    Incase(Vec<Arm>, Option<StatementId>),
    Call(Id<Invocation>),
    Return(ExpressionId),
    Print(ExpressionId),
    Input(NameId),
}

#[derive(Clone, Copy)]
pub struct Arm {
    pub condition: ConditionId,
    pub body: StatementId,
}

pub struct Invocation {
    pub callee: NameId,
    pub actuals: Vec<Actual>,
}

#[derive(Clone, Copy)]
pub enum Actual {
    In(ExpressionId),
    Inout(NameId),
    Copy(NameId),
}

pub struct Condition {
    pub kind: ConditionKind,
    pub height: Height,
}

pub enum ConditionKind {
    Compare(ExpressionId, Relation, ExpressionId),
    Not(ConditionId),
    And(Vec<ConditionId>),
    Or(Vec<ConditionId>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
    pub height: Height,
}

#[derive(Clone, Copy)]
pub enum ExpressionKind {
    Constant(i32),
    Variable(NameId),
    /// A bare name, where a function without parameters may be called by one.
    VariableOrCall(NameId),
    Call(Id<Invocation>),
    Negate(ExpressionId),
    /// An operand, and operations applied to it from left to right: `a * b + c * d` is
    /// `a`, `* b`, `+ (c * d)`. A list, since a long sum as a tree would be too deep to recurse on.
    Chain(ExpressionId, Operations),
}

/// The ends of a linked list.
#[derive(Clone, Copy)]
pub struct Operations {
    pub first: Id<Operation>,
    pub last: Id<Operation>,
}

pub struct Operation {
    pub operator: Operator,
    /// Where the operator stands.
    pub at: u32,
    pub operand: ExpressionId,
    pub next: Option<Id<Operation>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

impl<'s> Ast<'s> {
    pub fn spelling(&self, name: NameId) -> &'s str {
        self.spellings[self.names[name].symbol]
    }

    pub fn operations(&self, list: Operations) -> impl Iterator<Item = &Operation> {
        std::iter::successors(Some(&self.operations[list.first]), |operation| {
            operation.next.map(|next| &self.operations[next])
        })
    }
}

impl Program {
    pub fn new(name: NameId, block: Box<Block>) -> Self {
        Self { name, block }
    }
}

impl Formal {
    pub fn new(mode: Mode, name: NameId) -> Self {
        Self { mode, name }
    }
}

impl Arm {
    pub fn new(condition: ConditionId, body: StatementId) -> Self {
        Self { condition, body }
    }
}

impl Actual {
    pub fn mode(self) -> Mode {
        match self {
            Self::In(_) => Mode::In,
            Self::Inout(_) => Mode::Inout,
            Self::Copy(_) => Mode::Copy,
        }
    }
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
        }
    }

    /// What the operator means. `None` is a division by zero.
    pub fn apply(self, left: i32, right: i32) -> Option<i32> {
        match self {
            Self::Add => Some(left.wrapping_add(right)),
            Self::Subtract => Some(left.wrapping_sub(right)),
            Self::Multiply => Some(left.wrapping_mul(right)),
            Self::Divide => (right != 0).then(|| left.wrapping_div(right)),
        }
    }

    /// Whether a zero on its right stops the program.
    pub fn divides(self) -> bool {
        self.apply(1, 0).is_none()
    }

    pub fn commutes(self) -> bool {
        matches!(self, Self::Add | Self::Multiply)
    }
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::Greater => ">",
            Self::AtMost => "<=",
            Self::AtLeast => ">=",
        }
    }

    pub fn holds(self, left: i32, right: i32) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::Greater => left > right,
            Self::AtMost => left <= right,
            Self::AtLeast => left >= right,
        }
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::Greater => Self::AtMost,
            Self::AtMost => Self::Greater,
            Self::AtLeast => Self::Less,
        }
    }

    /// The same test, with its operands exchanged.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::Greater => Self::Less,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
        }
    }
}

impl fmt::Display for SubprogramKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Function => "function",
            Self::Procedure => "procedure",
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::In => "in",
            Self::Inout => "inout",
            Self::Copy => "copy",
        })
    }
}
