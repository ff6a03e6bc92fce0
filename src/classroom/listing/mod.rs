//! Reads and runs the quads that another compiler has written for a program.
//!
//! A listing declares nothing, so the scopes and the formal parameters come from our own quads for
//! the same source.

mod blocks;
mod dialects;
mod link;
mod machine;
mod messages;

use std::io;

pub use link::looks_like_a_temporary;
pub use machine::{Effect, ListingMachine};

use crate::arena::{Arena, Id, Table};
use crate::console::{Console, Outcome};
use crate::diagnostics::Diagnostics;
use crate::program::Program;
use crate::quads::Quads;
use crate::scopes::{Routine, RoutineId, VariableId};
use crate::source::{Source, Span};
use crate::syntax::ast::{Mode, Operator, Relation};

/// A larger listing is refused, which keeps the memory for it within bounds.
const MOST_BYTES: usize = 32 << 20;

/// Another compiler's quads, with no error that shows before they are run.
pub struct Listing<'a> {
    source: &'a Source,
    ours: &'a Quads<'a>,
    /// In the order of the text.
    steps: Arena<ListedQuad>,
    blocks: Table<Routine, Option<ListedBlock<'a>>>,
}

pub type StepId = Id<ListedQuad>;

/// One quad, with its names and labels looked up.
pub struct ListedQuad {
    span: Span,
    action: ListedAction,
    /// The next quad of the same block. An inner block may stand between the two.
    next: StepId,
}

#[derive(Clone)]
struct ListedBlock<'a> {
    first: StepId,
    temporaries: Vec<&'a str>,
}

#[derive(Clone, Copy)]
enum ListedAction {
    Nothing,
    Halt,
    Assign {
        value: ListedValue,
        to: ListedPlace,
    },
    Arithmetic {
        operator: Operator,
        left: ListedValue,
        right: ListedValue,
        to: ListedPlace,
    },
    Branch {
        relation: Relation,
        left: ListedValue,
        right: ListedValue,
        target: StepId,
    },
    /// Sets `to` to 1 or 0.
    Compare {
        relation: Relation,
        left: ListedValue,
        right: ListedValue,
        to: ListedPlace,
    },
    Jump(StepId),
    Parameter(Parameter),
    /// It takes the last `parameters` that are waiting.
    Call {
        callee: RoutineId,
        parameters: usize,
        /// The place for the result, if no `par` gives it.
        result: Option<ListedPlace>,
    },
    Return(Option<ListedValue>),
    Input(ListedPlace),
    Output(ListedValue),
}

#[derive(Clone, Copy)]
enum Parameter {
    Value(ListedValue),
    Reference(ListedPlace),
    Copy(ListedPlace),
    Result(ListedPlace),
}

#[derive(Clone, Copy)]
enum ListedValue {
    Constant(i32),
    Of(ListedPlace),
    /// Some compilers write `-x` as an operand.
    Negated(ListedPlace),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ListedPlace {
    Variable(VariableId),
    /// Its index among those of its block.
    Temporary(usize),
}

impl Parameter {
    /// `None` for the result.
    fn mode(self) -> Option<Mode> {
        match self {
            Self::Value(_) => Some(Mode::In),
            Self::Reference(_) => Some(Mode::Inout),
            Self::Copy(_) => Some(Mode::Copy),
            Self::Result(_) => None,
        }
    }
}

/// Reads a listing of the program that `ours` are the quads of. They must not be optimized.
pub fn read<'a>(source: &'a Source, ours: &'a Quads<'a>) -> (Option<Listing<'a>>, Diagnostics) {
    if source.text().len() > MOST_BYTES {
        return (None, messages::too_large(MOST_BYTES).into());
    }
    let mut diagnostics = Diagnostics::default();
    let lines = dialects::read_lines(source.text(), ours, &mut diagnostics);
    // Each stage needs all of the last one, or it would report errors that are not there.
    if diagnostics.has_errors() {
        return (None, diagnostics);
    }
    let owners = match blocks::owners(&lines, ours) {
        Ok(owners) => owners,
        Err(error) => return (None, error.into()),
    };
    let (steps, blocks) = link::link(&lines, &owners, ours, &mut diagnostics);
    let listing = Listing { source, ours, steps, blocks };
    ((!diagnostics.has_errors()).then_some(listing), diagnostics)
}

impl Program<'_> {
    /// Reads the quads that another compiler has written for the same source. Their names are
    /// looked up in this program, so it must not have been optimized.
    pub fn read_listing<'a>(&'a self, text: &'a Source) -> (Option<Listing<'a>>, Diagnostics) {
        read(text, &self.quads)
    }
}

impl Listing<'_> {
    /// Runs it, with the options of `console`. An error points into the listing.
    pub fn run_on(&self, console: &mut Console) -> io::Result<Outcome> {
        let mut machine = ListingMachine::new(self);
        let error = loop {
            let span = self.span(machine.next);
            let routine = machine.routine();
            let steps_before = machine.steps;
            let effect = machine.step(console)?;
            if console.is_traced && machine.steps > steps_before {
                let mut line = self.source.text()[span.range()].replace('\t', " ");
                if let Ok(Effect::Set(place, value)) = effect {
                    line = format!("{line:32} {} = {value}", self.name(place, routine));
                }
                console.write_trace(&line)?;
            }
            match effect {
                Ok(Effect::Halt) => break None,
                Ok(_) => {}
                Err(error) => break Some(error),
            }
        };
        console.output.flush()?;
        Ok(Outcome::new(machine.steps, error))
    }

    pub(crate) fn line_of(&self, step: StepId) -> u32 {
        self.source.line_of(self.span(step).start)
    }

    fn span(&self, step: StepId) -> Span {
        self.steps[step].span
    }

    fn block(&self, routine: RoutineId) -> &ListedBlock<'_> {
        self.blocks[routine].as_ref().expect("only a routine that has a block is called")
    }

    fn name(&self, place: ListedPlace, routine: RoutineId) -> String {
        match place {
            ListedPlace::Variable(variable) => self.ours.name(variable),
            ListedPlace::Temporary(index) => self.block(routine).temporaries[index].to_owned(),
        }
    }
}
