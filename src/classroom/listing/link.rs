//! Looks up a listing's names and labels, and matches each call with its `par`s.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dialects::{Field, ListedOperator, ListingLine, label_in};
use super::{
    ListedAction, ListedBlock, ListedPlace, ListedQuad, ListedValue, Parameter, StepId, messages,
};
use crate::arena::{Arena, Table};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::quads::{Operand, Quad, Quads};
use crate::scopes::{MAIN, Meaning, Routine, RoutineId, VariableName};
use crate::source::Span;
use crate::syntax::ast::{Mode, Operator, Relation};

/// The part of a name that counts.
pub fn significant(name: &str) -> &str {
    name.char_indices().nth(30).map_or(name, |(end, _)| &name[..end])
}

/// A `par` that no call has taken yet. It has no mode if it is for a result.
#[derive(Clone, Copy)]
struct Waiting {
    mode: Option<Mode>,
    span: Span,
}

struct Linker<'a, 'b> {
    ours: &'a Quads<'a>,
    lines: &'b [ListingLine<'a>],
    owners: &'b [RoutineId],
    /// What each routine declares.
    names: FxHashMap<(RoutineId, &'a str), Meaning>,
    /// The first two lines that have each label.
    labels: FxHashMap<u32, (usize, Option<usize>)>,
    /// The line of each `label` quad, by the name that it gives.
    named_labels: FxHashMap<&'a str, usize>,
    temporaries: FxHashMap<(RoutineId, &'a str), usize>,
    blocks: Table<Routine, Option<ListedBlock<'a>>>,
    /// The functions that the source calls as it would a procedure.
    dropped_results: FxHashSet<RoutineId>,
    /// The `par`s of an outer call may come before those of an inner one, so this is a stack.
    waiting: Vec<Waiting>,
    routine: RoutineId,
}

pub fn link<'a>(
    lines: &[ListingLine<'a>],
    owners: &[RoutineId],
    ours: &'a Quads<'a>,
    diagnostics: &mut Diagnostics,
) -> (Arena<ListedQuad>, Table<Routine, Option<ListedBlock<'a>>>) {
    let mut linker = Linker {
        ours,
        lines,
        owners,
        names: declared_names(ours),
        labels: FxHashMap::default(),
        named_labels: FxHashMap::default(),
        temporaries: FxHashMap::default(),
        blocks: Table::filled(None, ours.table.routines.len()),
        dropped_results: dropped_results(ours),
        waiting: Vec::new(),
        routine: MAIN,
    };
    for (index, line) in lines.iter().enumerate() {
        let first = StepId::new(index);
        linker.blocks[owners[index]].get_or_insert(ListedBlock { first, temporaries: Vec::new() });
        let places = linker.labels.entry(line.label).or_insert((index, None));
        if places.0 != index {
            places.1.get_or_insert(index);
        }
        if let (ListedOperator::Label, [name]) = (line.opcode, &line.operands[..]) {
            linker.named_labels.insert(name.text, index);
        }
    }

    let mut steps: Arena<ListedQuad> = Arena::default();
    let mut previous: Table<Routine, Option<StepId>> = Table::filled(None, linker.blocks.len());
    // After an error among a call's `par`s, the call would seem to have the wrong ones.
    let mut is_call_spoilt = false;
    for (line, &routine) in lines.iter().zip(owners) {
        linker.routine = routine;
        let ends_expression = !matches!(
            line.opcode,
            ListedOperator::Arithmetic(_)
                | ListedOperator::Assign
                | ListedOperator::Parameter
                | ListedOperator::Call
        );
        if ends_expression {
            if let Some(unused) = linker.waiting.first().filter(|_| !is_call_spoilt) {
                diagnostics.push(messages::unused_parameter(unused.span));
            }
            linker.waiting.clear();
            is_call_spoilt = false;
        }
        let action = linker.action(line).unwrap_or_else(|error| {
            if !(is_call_spoilt && line.opcode == ListedOperator::Call) {
                diagnostics.push(error);
            }
            is_call_spoilt |=
                matches!(line.opcode, ListedOperator::Parameter | ListedOperator::Call);
            ListedAction::Nothing
        });
        let step =
            steps.push(ListedQuad { span: line.span, action, next: StepId::new(steps.len()) });
        if let Some(previous) = previous[routine].replace(step) {
            steps[previous].next = step;
        }
    }
    (steps, linker.blocks)
}

fn declared_names<'a>(ours: &'a Quads) -> FxHashMap<(RoutineId, &'a str), Meaning> {
    let mut names = FxHashMap::default();
    for (id, variable) in ours.table.variables.iter() {
        let is_result = ours.table.routines[variable.owner].named_result == Some(id);
        if let VariableName::Declared(symbol) = variable.name
            && !is_result
        {
            names.insert(
                (variable.owner, significant(&ours.spellings.written[symbol])),
                Meaning::Variable(id),
            );
        }
    }
    for (id, routine) in ours.table.routines.iter() {
        if let Some(parent) = routine.parent {
            names.insert((parent, significant(ours.routine_name(id))), Meaning::Routine(id));
        }
    }
    names
}

fn dropped_results(ours: &Quads) -> FxHashSet<RoutineId> {
    let quads = ours.list.values();
    let read: FxHashSet<Operand> = quads.iter().flat_map(Quad::values).collect();
    let mut functions = FxHashSet::default();
    for pair in quads.windows(2) {
        if let [Quad::Result(result), Quad::Call(function)] = *pair
            && !read.contains(&result.into())
        {
            functions.insert(function);
        }
    }
    functions
}

/// Such as `T_1`, `t1` or `%1`.
pub fn looks_like_a_temporary(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let letters = stem.trim_matches(['_', '%', '$', '@']).to_ascii_lowercase();
    let is_numbered = !stem.is_empty() && stem.len() < name.len();
    is_numbered && matches!(letters.as_str(), "" | "t" | "tmp" | "temp")
}

impl<'a> Linker<'a, '_> {
    fn action(&mut self, line: &ListingLine<'a>) -> Result<ListedAction, Diagnostic> {
        let result = self.ours.table.routines[self.routine].named_result.map(ListedPlace::Variable);
        Ok(match (line.opcode, &line.operands[..]) {
            (ListedOperator::BeginBlock | ListedOperator::Label, _) => ListedAction::Nothing,
            (ListedOperator::EndBlock, _) | (ListedOperator::Return, []) => {
                ListedAction::Return(result.map(ListedValue::Of))
            }
            (ListedOperator::Halt, _) => ListedAction::Halt,
            (ListedOperator::Assign | ListedOperator::Arithmetic(Operator::Add), &[value, to]) => {
                ListedAction::Assign { value: self.value(value)?, to: self.place(to)? }
            }
            (ListedOperator::Arithmetic(operator @ Operator::Subtract), &[right, to]) => {
                let left = ListedValue::Constant(0);
                ListedAction::Arithmetic {
                    operator,
                    left,
                    right: self.value(right)?,
                    to: self.place(to)?,
                }
            }
            (ListedOperator::Arithmetic(operator), &[left, right, to]) => {
                ListedAction::Arithmetic {
                    operator,
                    left: self.value(left)?,
                    right: self.value(right)?,
                    to: self.place(to)?,
                }
            }
            (ListedOperator::Branch(relation), &[left, right, to])
                if self.is_temporary(to.text) =>
            {
                let to = self.place(to)?;
                ListedAction::Compare {
                    relation,
                    left: self.value(left)?,
                    right: self.value(right)?,
                    to,
                }
            }
            (ListedOperator::JumpIfZero | ListedOperator::JumpIfTrue, &[value, target]) => {
                let if_zero = line.opcode == ListedOperator::JumpIfZero;
                ListedAction::Branch {
                    relation: if if_zero { Relation::Equal } else { Relation::NotEqual },
                    left: self.value(value)?,
                    right: ListedValue::Constant(0),
                    target: self.target(target)?,
                }
            }
            (ListedOperator::Branch(relation), &[left, right, target]) => ListedAction::Branch {
                relation,
                left: self.value(left)?,
                right: self.value(right)?,
                target: self.target(target)?,
            },
            (ListedOperator::Jump, &[target]) => ListedAction::Jump(self.target(target)?),
            (ListedOperator::Branch(_), [_, _])
            | (ListedOperator::JumpIfZero | ListedOperator::JumpIfTrue, [_])
            | (ListedOperator::Jump, []) => {
                return Err(messages::never_patched(line.span));
            }
            // Some name the callee too.
            (ListedOperator::Parameter, &[operand, mode] | &[operand, mode, _]) => {
                let parameter = self.parameter(operand, mode)?;
                self.waiting.push(Waiting { mode: parameter.mode(), span: line.span });
                ListedAction::Parameter(parameter)
            }
            (ListedOperator::Call, &[name]) => self.call(name, None, line.span)?,
            (ListedOperator::Call, &[name, to]) if self.is_temporary(to.text) => {
                let to = self.place(to)?;
                self.call(name, Some(to), line.span)?
            }
            // Where a result is set through the function's name, nothing leaves the function early.
            (ListedOperator::Return, &[value]) => match (self.value(value)?, result) {
                (value, None) => ListedAction::Return(Some(value)),
                (ListedValue::Of(from), Some(to)) if from == to => ListedAction::Nothing,
                (value, Some(to)) => ListedAction::Assign { value, to },
            },
            (ListedOperator::Input, &[to]) => ListedAction::Input(self.place(to)?),
            (ListedOperator::Output, &[value]) => ListedAction::Output(self.value(value)?),
            _ => return Err(messages::wrong_operands(line)),
        })
    }

    fn meaning(&self, name: &str) -> Option<Meaning> {
        let mut scope = Some(self.routine);
        while let Some(routine) = scope {
            match self.names.get(&(routine, significant(name))) {
                // Routines are numbered in the order of their headings, and none sees a later sibling.
                Some(&Meaning::Routine(later))
                    if routine != self.routine && later > self.routine => {}
                Some(&meaning) => return Some(meaning),
                None => {}
            }
            scope = self.ours.table.routines[routine].parent;
        }
        None
    }

    fn is_temporary(&self, name: &str) -> bool {
        looks_like_a_temporary(name) && self.meaning(name).is_none()
    }

    fn place(&mut self, field: Field<'a>) -> Result<ListedPlace, Diagnostic> {
        let table = &self.ours.table;
        match self.meaning(field.text) {
            Some(Meaning::Variable(variable)) => Ok(ListedPlace::Variable(variable)),
            Some(Meaning::Routine(function))
                if let Some(result) = table.routines[function].named_result
                    && table.is_within(self.routine, function) =>
            {
                Ok(ListedPlace::Variable(result))
            }
            Some(Meaning::Routine(_)) => Err(messages::not_a_variable(field, "a subprogram")),
            None if field.text.parse::<i64>().is_ok() => {
                Err(messages::not_a_variable(field, "a constant"))
            }
            None if looks_like_a_temporary(field.text) => Ok(self.temporary(field.text)),
            None => Err(messages::not_in_scope(field, self.ours.routine_name(self.routine))),
        }
    }

    fn temporary(&mut self, name: &'a str) -> ListedPlace {
        let block = self.blocks[self.routine].as_mut().expect("a line's routine has a block");
        let index = self.temporaries.entry((self.routine, name)).or_insert_with(|| {
            block.temporaries.push(name);
            block.temporaries.len() - 1
        });
        ListedPlace::Temporary(*index)
    }

    fn value(&mut self, field: Field<'a>) -> Result<ListedValue, Diagnostic> {
        if let Ok(constant) = field.text.parse::<i64>() {
            return Ok(ListedValue::Constant(constant as i32));
        }
        if let Some(text) = field.text.strip_prefix('-').filter(|name| !name.is_empty()) {
            return Ok(ListedValue::Negated(self.place(Field { text, ..field })?));
        }
        let text = field.text.strip_prefix('+').filter(|name| !name.is_empty());
        Ok(ListedValue::Of(self.place(Field { text: text.unwrap_or(field.text), ..field })?))
    }

    fn target(&self, field: Field) -> Result<StepId, Diagnostic> {
        let named = self.named_labels.get(field.text).map(|&index| (index, None));
        match named.or_else(|| self.labels.get(&label_in(field.text)?).copied()) {
            None => Err(messages::no_such_label(field)),
            Some((_, Some(second))) => Err(messages::two_targets(field, self.lines[second].span)),
            Some((index, None)) if self.owners[index] != self.routine => {
                Err(messages::leaves_block(field, self.lines[index].span))
            }
            Some((index, None)) => Ok(StepId::new(index)),
        }
    }

    fn parameter(&mut self, operand: Field<'a>, mode: Field) -> Result<Parameter, Diagnostic> {
        Ok(match mode.text.to_ascii_lowercase().as_str() {
            "cv" | "in" | "value" | "val" => Parameter::Value(self.value(operand)?),
            "ref" | "inout" | "reference" => Parameter::Reference(self.place(operand)?),
            "cp" | "copy" => Parameter::Copy(self.place(operand)?),
            "ret" | "retv" | "return" => Parameter::Result(self.place(operand)?),
            _ => return Err(messages::unknown_mode(mode)),
        })
    }

    /// `result` is given if the call itself names the place for it.
    fn call(
        &mut self,
        name: Field,
        result: Option<ListedPlace>,
        span: Span,
    ) -> Result<ListedAction, Diagnostic> {
        let Some(Meaning::Routine(callee)) = self.meaning(name.text) else {
            return Err(messages::not_in_scope(name, self.ours.routine_name(self.routine)));
        };
        if self.blocks[callee].is_none() {
            return Err(messages::no_block(name));
        }
        let table = &self.ours.table;
        let routine = &table.routines[callee];
        let formals: Vec<Mode> =
            routine.parameters.iter().filter_map(|&formal| table.variables[formal].mode).collect();

        // The `par` for the result usually comes last, but it may come anywhere among the others.
        let mut modes = Vec::new();
        let mut has_result = false;
        while let Some(top) = self.waiting.last() {
            match top.mode {
                None if !has_result => has_result = true,
                Some(mode) if modes.len() < formals.len() => modes.push(mode),
                _ => break,
            }
            self.waiting.pop();
        }
        modes.reverse();
        if modes != formals {
            return Err(messages::wrong_parameters(span, name.text, &formals, &modes));
        }
        let takes_result = has_result || result.is_some();
        if routine.is_function() && !takes_result && !self.dropped_results.contains(&callee) {
            return Err(messages::no_result(span, name.text));
        }
        Ok(ListedAction::Call { callee, result, parameters: modes.len() + usize::from(has_result) })
    }
}
