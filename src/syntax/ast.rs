//! The abstract syntax tree, which is the same for every language.
//!
//! Nodes refer to each other by id, and a node never changes once it is made. So one node may be a
//! part of several others, and the tree can have no cycle.

use std::any::Any;
use std::fmt;

use smallvec::SmallVec;

pub use super::height::Height;
pub use super::list::List;
use super::list::{Items, Links};
pub use super::operators::{Operator, Relation};
use crate::arena::{Arena, Id, Table};
use crate::diagnostics::Diagnostic;
use crate::source::Span;

pub type NameId = Id<Name>;
pub type BlockId = Id<Block>;
pub type SubprogramId = Id<Subprogram>;
pub type StatementId = Id<Statement>;
pub type ConditionId = Id<Condition>;

/// All names that are spelt alike have the same `Symbol`.
pub type Symbol = Id<Spelling>;
pub struct Spelling;

/// Every node of one file.
#[derive(Default)]
pub struct Ast<'s> {
    pub spellings: Table<Spelling, &'s str>,
    pub names: Arena<Name>,
    pub blocks: Arena<Block>,
    pub subprograms: Arena<Subprogram>,
    pub statements: Arena<Statement>,
    pub conditions: Arena<Condition>,
    pub constants: Arena<Constant>,
    pub unaries: Arena<Unary>,
    pub binaries: Arena<Binary>,
    pub invocations: Arena<Invocation>,
    pub customs: Arena<Custom>,
    pub for_loops: Arena<ForLoop>,
    pub lists: Lists,
    /// The errors that an action has seen, but that are not of syntax. Scoping reports them.
    pub semantic_errors: Vec<Diagnostic>,
    /// The greatest height of any node.
    pub tallest: Height,
}

// ---- Blocks ----

/// One occurrence of a name.
#[derive(Clone, Copy)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub struct Program {
    pub name: NameId,
    pub block: BlockId,
}

pub struct Block {
    pub variables: List<NameId>,
    pub subprograms: List<SubprogramId>,
    pub body: StatementId,
    /// The offset at which a first `declare` belongs.
    pub start: u32,
}

#[derive(Clone, Copy)]
pub struct Subprogram {
    pub kind: SubprogramKind,
    /// The keyword `function` or `procedure`.
    pub keyword: Span,
    pub name: NameId,
    pub formals: List<Formal>,
    pub block: BlockId,
    /// Whether it sets its result by assigning to its own name.
    pub has_named_result: bool,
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

// ---- Statements ----

pub struct Statement {
    pub kind: StatementKind,
    /// Its first token.
    pub span: Span,
    pub height: Height,
}

#[derive(Clone, Copy)]
pub enum StatementKind {
    /// Statements in order. With none, the empty statement.
    Sequence(List<StatementId>),
    Assign(NameId, Expression),
    If(ConditionId, StatementId, Option<StatementId>),
    While(ConditionId, StatementId),
    DoWhile(StatementId, ConditionId),
    For(Id<ForLoop>),
    /// Leaves the innermost `While`, `DoWhile` or `For`.
    Exit,
    /// The arms, and the default.
    Switchcase(List<Arm>, StatementId),
    Forcase(List<Arm>, Option<StatementId>),
    Incase(List<Arm>, Option<StatementId>),
    Call(Id<Invocation>),
    Return(Expression),
    Print(Expression),
    Input(NameId),
}

/// It tests `variable` before each round. A negative step counts down, and a step of 0 never ends.
/// `last` and `step` are computed once, but a plain variable there is read in each round.
#[derive(Clone, Copy)]
pub struct ForLoop {
    pub variable: NameId,
    pub first: Expression,
    pub last: Expression,
    pub step: Expression,
    pub body: StatementId,
    /// Whether there is a round for `last` itself.
    pub includes_last: bool,
    /// Whether it is an error to change `variable` in the body.
    pub protects_variable: bool,
}

#[derive(Clone, Copy)]
pub struct Arm {
    pub condition: ConditionId,
    pub body: StatementId,
}

pub struct Invocation {
    pub callee: NameId,
    pub actuals: List<Actual>,
    pub height: Height,
}

#[derive(Clone, Copy)]
pub enum Actual {
    In(Expression),
    Inout(NameId),
    Copy(NameId),
}

// ---- Conditions and expressions ----

#[derive(Clone, Copy)]
pub struct Condition {
    pub kind: ConditionKind,
    pub height: Height,
}

#[derive(Clone, Copy)]
pub enum ConditionKind {
    Compare(Expression, Relation, Expression),
    Not(ConditionId),
    And(List<ConditionId>),
    Or(List<ConditionId>),
}

#[derive(Clone, Copy)]
pub enum Expression {
    Constant(Id<Constant>),
    Variable(NameId),
    /// A bare name, in a language where it may also call a function without parameters.
    VariableOrCall(NameId),
    Call(Id<Invocation>),
    Negate(Id<Unary>),
    Parenthesized(Id<Unary>),
    Binary(Id<Binary>),
    Custom(Id<Custom>),
}

pub struct Constant {
    pub value: i32,
    pub span: Span,
}

pub struct Unary {
    pub operand: Expression,
    pub span: Span,
    pub height: Height,
}

pub struct Binary {
    pub left: Expression,
    pub operator: Operator,
    pub right: Expression,
    /// Where the operator stands.
    pub at: u32,
    pub height: Height,
}

/// An operation that was added to the grammar, with the function that writes its quads.
pub struct Custom {
    pub token: Span,
    pub operands: List<Expression>,
    /// A `quads::Translation`. The tree does not know that type, since quads are a later stage.
    pub translation: Box<dyn Any + Send + Sync>,
    pub height: Height,
}

/// `a - b + c` as its first operand, `a`, and its operations in the order in which they run.
pub struct Chain<'a> {
    pub first: Expression,
    pub operations: SmallVec<[&'a Binary; 8]>,
}

impl<'s> Ast<'s> {
    pub fn spelling(&self, name: NameId) -> &'s str {
        self.spellings[self.names[name].symbol]
    }

    pub fn items<T: Listed>(&self, list: List<T>) -> Items<'_, T> {
        T::links(&self.lists).items(list)
    }

    /// Visitors go along a chain with a loop: a sum of a million terms is too deep to recurse on.
    #[inline(always)]
    pub fn chain(&self, last: Id<Binary>) -> Chain<'_> {
        let mut chain = Chain { first: Expression::Binary(last), operations: SmallVec::new() };
        while let Expression::Binary(id) = chain.first {
            chain.operations.push(&self.binaries[id]);
            chain.first = self.binaries[id].left;
        }
        chain.operations.reverse();
        chain
    }

    pub fn without_parentheses(&self, mut expression: Expression) -> Expression {
        while let Expression::Parenthesized(id) = expression {
            expression = self.unaries[id].operand;
        }
        expression
    }

    /// A call counts as its name only.
    pub fn span_of(&self, expression: Expression) -> Span {
        match expression {
            Expression::Constant(id) => self.constants[id].span,
            Expression::Variable(name) | Expression::VariableOrCall(name) => self.names[name].span,
            Expression::Call(id) => self.names[self.invocations[id].callee].span,
            Expression::Negate(id) | Expression::Parenthesized(id) => self.unaries[id].span,
            Expression::Custom(id) => self.customs[id].token,
            Expression::Binary(_) => {
                let mut first = expression;
                while let Expression::Binary(id) = first {
                    first = self.binaries[id].left;
                }
                let mut last = expression;
                while let Expression::Binary(id) = last {
                    last = self.binaries[id].right;
                }
                self.span_of(first).to(self.span_of(last))
            }
        }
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

// ---- Lists ----

/// What a [`List`] can hold.
pub trait Listed: Copy {
    fn links(lists: &Lists) -> &Links<Self>;
    fn links_mut(lists: &mut Lists) -> &mut Links<Self>;
}

macro_rules! lists {
    ($($field:ident: $item:ty,)*) => {
        #[derive(Default)]
        pub struct Lists { $($field: Links<$item>,)* }

        $(impl Listed for $item {
            fn links(lists: &Lists) -> &Links<Self> { &lists.$field }
            fn links_mut(lists: &mut Lists) -> &mut Links<Self> { &mut lists.$field }
        })*
    };
}

lists! {
    names: NameId,
    subprograms: SubprogramId,
    formals: Formal,
    statements: StatementId,
    arms: Arm,
    actuals: Actual,
    conditions: ConditionId,
    expressions: Expression,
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
