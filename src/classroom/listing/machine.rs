//! Runs a listing, a quad at a time.

use std::io;

use super::{ListedAction, ListedPlace, ListedValue, Listing, Parameter, StepId, messages};
use crate::console::{Console, input};
use crate::diagnostics::Diagnostic;
use crate::interpreter::{Fault, MAX_CALLS, MAX_STACK_BYTES};
use crate::scopes::{MAIN, RoutineId};
use crate::syntax::ast::Operator;

/// A variable or a temporary. It is `None` until something sets it.
type Cell = Option<i32>;

/// An index into the cells.
type ListedAddress = usize;

/// A `par` that runs again and again without its call would otherwise fill the memory.
const MOST_WAITING: usize = 1 << 24;

#[derive(Clone)]
pub struct ListingMachine<'a> {
    listing: &'a Listing<'a>,
    cells: Vec<Cell>,
    frames: Vec<ListedFrame>,
    /// What the `par`s have passed that no call has taken yet.
    waiting: Vec<Passed>,
    pub next: StepId,
    pub steps: u64,
    is_strict: bool,
}

/// Its cells are the parameters, the variables and the temporaries, in that order.
#[derive(Clone)]
struct ListedFrame {
    routine: RoutineId,
    base: ListedAddress,
    /// The index of the enclosing routine's frame.
    access_link: usize,
    return_to: StepId,
    result: Option<ListedAddress>,
    /// For each `copy` parameter, its cell and that of its argument.
    copies: Vec<(ListedAddress, ListedAddress)>,
    /// How many of `Machine::waiting` belong to its callers.
    waiting_below: usize,
}

#[derive(Clone, Copy)]
enum Passed {
    Value(i32),
    Reference(ListedAddress),
    Copy(ListedAddress),
    Result(ListedAddress),
}

/// What one quad did.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    Nothing,
    Set(ListedPlace, i32),
    Print(i32),
    Call(RoutineId),
    Return(Option<i32>),
    Halt,
}

impl<'a> ListingMachine<'a> {
    pub fn new(listing: &'a Listing<'a>) -> Self {
        Self::start(listing, false)
    }

    /// A machine that also stops on whatever the course leaves open, and on a deep stack.
    pub fn strict(listing: &'a Listing<'a>) -> Self {
        Self::start(listing, true)
    }

    fn start(listing: &'a Listing<'a>, is_strict: bool) -> Self {
        let next = listing.block(MAIN).first;
        let mut machine = Self {
            listing,
            cells: Vec::new(),
            frames: Vec::new(),
            waiting: Vec::new(),
            next,
            steps: 0,
            is_strict,
        };
        machine.enter(MAIN, 0, Vec::new());
        machine
    }

    pub fn routine(&self) -> RoutineId {
        self.frame().routine
    }

    /// The outer error is one of the console's, and the inner one is the program's.
    pub fn step(&mut self, console: &mut Console) -> io::Result<Result<Effect, Diagnostic>> {
        let step = &self.listing.steps[self.next];
        if self.steps == console.step_limit() {
            return Ok(Err(Fault::StepLimit(self.steps).at(step.span)));
        }
        if let ListedAction::Input(_) = step.action {
            console.output.flush()?;
        }
        if self.is_strict && !self.is_defined(step.action) {
            return Ok(Err(messages::not_defined(step.span)));
        }
        self.steps += 1;
        let effect = self.execute(console);
        if let Ok(Effect::Print(value)) = effect {
            writeln!(console.output, "{value}")?;
        }
        Ok(effect)
    }

    /// A variable that is not set needs no test here, since a strict machine's cell for it is `None`.
    fn is_defined(&self, action: ListedAction) -> bool {
        // Most students' stacks grow upward, where there is room for 1,024 words.
        const MOST_WORDS: usize = 600;
        match action {
            ListedAction::Arithmetic { operator, left, right, .. } => {
                let (Ok(left), Ok(right)) = (self.value(left), self.value(right)) else {
                    return false;
                };
                match operator {
                    Operator::Add => left.checked_add(right).is_some(),
                    Operator::Subtract => left.checked_sub(right).is_some(),
                    Operator::Multiply => left.checked_mul(right).is_some(),
                    _ => left >= 0 && right > 0,
                }
            }
            ListedAction::Return(None) => {
                !self.listing.ours.table.routines[self.routine()].is_function()
            }
            _ => self.cells.len() + 4 * self.frames.len() <= MOST_WORDS,
        }
    }

    fn execute(&mut self, console: &mut Console) -> Result<Effect, Diagnostic> {
        let step = &self.listing.steps[self.next];
        let mut next = step.next;
        let mut effect = Effect::Nothing;
        match step.action {
            ListedAction::Nothing => {}
            ListedAction::Halt => return Ok(Effect::Halt),
            ListedAction::Assign { value, to } => effect = self.set(to, self.value(value)?),
            ListedAction::Arithmetic { operator, left, right, to } => {
                let result = operator.apply(self.value(left)?, self.value(right)?);
                effect = self.set(to, result.ok_or_else(|| Fault::DivisionByZero.at(step.span))?);
            }
            ListedAction::Branch { relation, left, right, target } => {
                if relation.holds(self.value(left)?, self.value(right)?) {
                    next = target;
                }
            }
            ListedAction::Compare { relation, left, right, to } => {
                let holds = relation.holds(self.value(left)?, self.value(right)?);
                effect = self.set(to, holds.into());
            }
            ListedAction::Jump(target) => next = target,
            ListedAction::Parameter(_) if self.waiting.len() == MOST_WAITING => {
                return Err(messages::unused_parameter(step.span));
            }
            ListedAction::Parameter(parameter) => {
                let passed = self.pass(parameter)?;
                self.waiting.push(passed);
            }
            ListedAction::Call { callee, parameters, result } => {
                self.waiting.extend(result.map(|place| Passed::Result(self.address(place))));
                self.call(callee, parameters + usize::from(result.is_some()))?;
                next = self.listing.block(callee).first;
                effect = Effect::Call(callee);
            }
            ListedAction::Return(_) if self.frames.len() == 1 => return Ok(Effect::Halt),
            ListedAction::Return(value) => {
                let result = value.map(|value| self.value(value)).transpose()?;
                next = self.leave(result);
                effect = Effect::Return(result);
            }
            ListedAction::Input(to) => {
                let number = input::read_integer(console);
                effect = self.set(to, number.map_err(|bad| Fault::Input(bad).at(step.span))?);
            }
            ListedAction::Output(value) => effect = Effect::Print(self.value(value)?),
        }
        self.next = next;
        Ok(effect)
    }

    fn frame(&self) -> &ListedFrame {
        &self.frames[self.frames.len() - 1]
    }

    /// The index of the frame of a routine that encloses the current one, or is it.
    fn frame_of(&self, routine: RoutineId) -> usize {
        let mut index = self.frames.len() - 1;
        while self.frames[index].routine != routine {
            index = self.frames[index].access_link;
        }
        index
    }

    fn address(&self, place: ListedPlace) -> ListedAddress {
        let table = &self.listing.ours.table;
        match place {
            ListedPlace::Temporary(index) => {
                self.frame().base
                    + table.routines[self.routine()].local_slots().end as usize
                    + index
            }
            ListedPlace::Variable(id) => {
                let variable = table.variables[id];
                let own = self.frames[self.frame_of(variable.owner)].base + variable.slot as usize;
                match self.cells[own] {
                    Some(address) if variable.is_reference() => address as ListedAddress,
                    _ => own,
                }
            }
        }
    }

    fn read(&self, place: ListedPlace) -> Result<i32, Diagnostic> {
        self.cells[self.address(place)].ok_or_else(|| {
            let name = self.listing.name(place, self.routine());
            messages::unset_temporary(self.listing.span(self.next), &name)
        })
    }

    fn value(&self, value: ListedValue) -> Result<i32, Diagnostic> {
        match value {
            ListedValue::Constant(constant) => Ok(constant),
            ListedValue::Of(place) => self.read(place),
            ListedValue::Negated(place) => Ok(self.read(place)?.wrapping_neg()),
        }
    }

    fn set(&mut self, place: ListedPlace, value: i32) -> Effect {
        let address = self.address(place);
        self.cells[address] = Some(value);
        Effect::Set(place, value)
    }

    fn pass(&self, parameter: Parameter) -> Result<Passed, Diagnostic> {
        Ok(match parameter {
            Parameter::Value(value) => Passed::Value(self.value(value)?),
            Parameter::Reference(place) => Passed::Reference(self.address(place)),
            Parameter::Copy(place) => Passed::Copy(self.address(place)),
            Parameter::Result(place) => Passed::Result(self.address(place)),
        })
    }

    fn call(&mut self, callee: RoutineId, count: usize) -> Result<(), Diagnostic> {
        let span = self.listing.span(self.next);
        if self.frames.len() > MAX_CALLS || self.cells.len() * size_of::<Cell>() > MAX_STACK_BYTES {
            return Err(Fault::StackOverflow.at(span));
        }
        let available = self.waiting.len() - self.frame().waiting_below;
        let passed = self.waiting.split_off(self.waiting.len() - count.min(available));
        if passed.len() < count || !self.fits(callee, &passed) {
            return Err(messages::skipped_parameter(span));
        }
        let parent = self.listing.ours.table.routines[callee].parent.unwrap_or(MAIN);
        self.enter(callee, self.frame_of(parent), passed);
        Ok(())
    }

    /// A jump into the midst of the `par`s can bring a call other ones than the text shows.
    fn fits(&self, callee: RoutineId, passed: &[Passed]) -> bool {
        let table = &self.listing.ours.table;
        let formals = table.routines[callee].parameters.iter();
        let arguments = passed.iter().filter(|passed| !matches!(passed, Passed::Result(_)));
        let references = arguments.map(|passed| matches!(passed, Passed::Reference(_)));
        references.eq(formals.map(|&formal| table.variables[formal].is_reference()))
    }

    fn enter(&mut self, routine: RoutineId, access_link: usize, passed: Vec<Passed>) {
        let mut frame = ListedFrame {
            routine,
            base: self.cells.len(),
            access_link,
            return_to: self.listing.steps[self.next].next,
            result: None,
            copies: Vec::new(),
            waiting_below: self.waiting.len(),
        };
        for argument in passed {
            match argument {
                Passed::Value(value) => self.cells.push(Some(value)),
                Passed::Reference(address) => self.cells.push(Some(address as i32)),
                Passed::Copy(address) => {
                    frame.copies.push((self.cells.len(), address));
                    self.cells.push(self.cells[address]);
                }
                Passed::Result(address) => frame.result = Some(address),
            }
        }
        let locals = self.listing.ours.table.routines[routine].locals as usize;
        self.cells.extend(std::iter::repeat_n(if self.is_strict { None } else { Some(0) }, locals));
        self.cells.extend(std::iter::repeat_n(None, self.listing.block(routine).temporaries.len()));
        self.frames.push(frame);
    }

    /// Returns where the caller goes on.
    fn leave(&mut self, result: Option<i32>) -> StepId {
        let frame = self.frames.pop().expect("the main block halts instead");
        if let Some(address) = frame.result {
            self.cells[address] = Some(result.unwrap_or(0));
        }
        for (own, argument) in frame.copies {
            self.cells[argument] = self.cells[own];
        }
        self.cells.truncate(frame.base);
        self.waiting.truncate(frame.waiting_below);
        frame.return_to
    }
}

/// What the web page asks of a paused machine.
#[cfg(any(test, feature = "page"))]
impl ListingMachine<'_> {
    pub fn is_about_to_read(&self) -> bool {
        matches!(self.listing.steps[self.next].action, ListedAction::Input(_))
    }

    /// Each that has a value, with its name and that value. The innermost come first.
    pub fn variables_in_scope(&self) -> Vec<(ListedPlace, String, i32)> {
        const MOST_SHOWN: usize = 200;
        let table = &self.listing.ours.table;
        let routine = self.routine();
        let mut places = Vec::new();
        for (id, variable) in table.variables.iter().rev() {
            let is_declared = !matches!(variable.name, crate::scopes::VariableName::Temporary(_));
            if is_declared && table.is_within(routine, variable.owner) {
                places.push(ListedPlace::Variable(id));
            }
        }
        places
            .extend((0..self.listing.block(routine).temporaries.len()).map(ListedPlace::Temporary));
        let described = |place| {
            Some((place, self.listing.name(place, routine), self.cells[self.address(place)]?))
        };
        places.into_iter().filter_map(described).take(MOST_SHOWN).collect()
    }
}
