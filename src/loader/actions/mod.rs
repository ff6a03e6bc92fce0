//! Interprets the actions of a loaded grammar.
//!
//! LALRPOP has turned each action into a Rust function. `functions.rs` finds those, `check.rs` checks
//! their types and turns each into a `Term`, and `run.rs` evaluates them as the parser reduces. A term
//! can only call what `library.rs` lists, so an action can do nothing but build a tree.

mod check;
mod faults;
mod functions;
mod library;
mod run;
mod types;
mod values;

use library::Function;

/// Every action of a grammar, by the number that LALRPOP gives it.
pub struct Actions {
    actions: Vec<Action>,
    /// For each production, the number of its action.
    of_rule: Vec<usize>,
}

enum Action {
    /// It binds a pattern to each symbol's value, and then evaluates `body`.
    Written { parameters: Vec<Pattern>, body: Term, variable_count: usize },
    /// For a production that has had `#[inline]` rules copied into it. The results of `parts` go to `outer`.
    Inlining { parts: Vec<Inlined>, outer: usize },
    /// `@L`
    StartOfNext,
    /// `@R`
    EndOfPrevious,
    /// Adds an item to what `X+` or `X*` has collected.
    Push,
}

enum Inlined {
    Symbol,
    Rule { action: usize, symbol_count: usize },
}

enum Term {
    Variable(usize),
    Text(&'static str),
    Number(i32),
    Truth(bool),
    Tuple(Vec<Term>),
    Array(Vec<Term>),
    Call(&'static Function, Vec<Term>),
    /// Some `let`s, and then the result.
    Block(Vec<(Pattern, Term)>, Box<Term>),
}

enum Pattern {
    Ignore,
    Variable(usize),
    Tuple(Vec<Pattern>),
}
