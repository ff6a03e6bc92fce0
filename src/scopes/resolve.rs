//! The scoping visitor: declares and resolves every name, and reports every semantic error.

use rustc_hash::FxHashSet;

use super::messages::{self, Subject};
use super::{MAIN, Meaning, Meanings, Routine, RoutineId, SymbolTable, VariableName, suggest};
use crate::arena::Table;
use crate::diagnostics::{Diagnostics, MOST_SHOWN};
use crate::source::Span;
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Access, Visitor};

pub fn resolve(tree: &Tree, diagnostics: &mut Diagnostics) -> (SymbolTable, Meanings) {
    let Tree { ast, program } = tree;
    let mut resolver = Resolver {
        table: SymbolTable::default(),
        meanings: Table::filled(None, ast.names.len()),
        visible: Table::filled(None, ast.spellings.len()),
        hidden: Vec::new(),
        upcoming: Table::filled(None, ast.spellings.len()),
        routine: MAIN,
        loops: 0,
        reported: FxHashSet::default(),
        diagnostics,
    };
    resolver.add_routine(ast.names[program.name], None);
    resolver.visit_block(ast, &program.block);
    (resolver.table, Meanings(resolver.meanings))
}

#[derive(Clone, Copy)]
struct Binding {
    meaning: Meaning,
    declaration: NameId,
    scope: RoutineId,
}

struct Resolver<'a> {
    table: SymbolTable,
    meanings: Table<Name, Option<Meaning>>,
    /// What each spelling means here.
    visible: Table<Spelling, Option<Binding>>,
    /// What each declaration in an open scope hides, to bring back when that scope ends.
    hidden: Vec<(Symbol, Option<Binding>)>,
    /// The subprograms of the open scopes, for a name that is used before its declaration.
    upcoming: Table<Spelling, Option<NameId>>,
    routine: RoutineId,
    /// How many loops `exit` could leave here.
    loops: u32,
    reported: FxHashSet<(RoutineId, Symbol)>,
    diagnostics: &'a mut Diagnostics,
}

impl Visitor for Resolver<'_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        for &name in &block.variables {
            self.declare_variable(ast, name, None);
        }
        self.table.routines[self.routine].locals = block.variables.len() as u32;

        let names = block.subprograms.iter().rev().map(|&id| ast.subprograms[id].name);
        let outer: Vec<_> = names
            .map(|name| {
                (ast.names[name].symbol, self.upcoming[ast.names[name].symbol].replace(name))
            })
            .collect();
        visit::walk_block(self, ast, block);
        outer.into_iter().rev().for_each(|(symbol, name)| self.upcoming[symbol] = name);
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        let routine = self.add_routine(ast.names[subprogram.name], Some(subprogram.kind));
        self.declare(ast, subprogram.name, Meaning::Routine(routine));

        let (parent, outer_names) =
            (std::mem::replace(&mut self.routine, routine), self.hidden.len());
        for formal in &subprogram.formals {
            self.declare_variable(ast, formal.name, Some(formal.mode));
        }
        self.visit_block(ast, &subprogram.block);
        for (symbol, binding) in self.hidden.drain(outer_names..).rev() {
            self.visible[symbol] = binding;
        }
        self.routine = parent;
    }

    fn visit_statement(&mut self, ast: &Ast, statement: &Statement) {
        let routine = &self.table.routines[self.routine];
        match statement.kind {
            StatementKind::Return(_) if !routine.is_function() => {
                self.diagnostics.push(messages::misplaced_return(statement.span, routine.kind));
            }
            StatementKind::Exit if self.loops == 0 => {
                self.diagnostics.push(messages::misplaced_exit(statement.span));
            }
            StatementKind::Call(invocation) => {
                return self.call_statement(ast, &ast.invocations[invocation]);
            }
            _ => {}
        }
        let is_loop =
            matches!(statement.kind, StatementKind::While(..) | StatementKind::DoWhile(..));
        self.loops += u32::from(is_loop);
        visit::walk_statement(self, ast, statement);
        self.loops -= u32::from(is_loop);
    }

    /// A call inside an expression.
    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        self.call_for_value(ast, invocation.callee, &invocation.actuals);
        visit::walk_invocation(self, ast, invocation);
    }

    fn visit_variable(&mut self, ast: &Ast, name: NameId, access: Access) {
        let Some(binding) = self.look_up(ast, name, false) else { return };
        match binding.meaning {
            Meaning::Variable(_) => {}
            Meaning::Routine(_) if access == Access::ReadOrCall => {
                self.call_for_value(ast, name, &[])
            }
            Meaning::Routine(routine) => {
                let is_function = self.table.routines[routine].is_function();
                self.diagnostics.push(messages::not_a_variable(
                    subject(ast, name, binding),
                    is_function,
                    access,
                ));
            }
        }
    }
}

impl Resolver<'_> {
    fn add_routine(&mut self, name: Name, kind: Option<SubprogramKind>) -> RoutineId {
        let parent = kind.map(|_| self.routine);
        let level = parent.map_or(0, |parent| self.table.routines[parent].level + 1);
        let routine =
            Routine { name, kind, parent, level, parameters: Vec::new(), locals: 0, slots: 0 };
        self.table.routines.push(routine)
    }

    fn declare_variable(&mut self, ast: &Ast, name: NameId, mode: Option<Mode>) {
        let variable = self.table.add_variable(
            self.routine,
            VariableName::Declared(ast.names[name].symbol),
            mode,
        );
        if mode.is_some() {
            self.table.routines[self.routine].parameters.push(variable);
        }
        self.declare(ast, name, Meaning::Variable(variable));
    }

    fn declare(&mut self, ast: &Ast, name: NameId, meaning: Meaning) {
        self.meanings[name] = Some(meaning);
        let symbol = ast.names[name].symbol;
        let earlier = self.visible[symbol].replace(Binding {
            meaning,
            declaration: name,
            scope: self.routine,
        });
        self.hidden.push((symbol, earlier));
        if let Some(earlier) = earlier.filter(|earlier| earlier.scope == self.routine) {
            self.diagnostics.push(messages::declared_twice(subject(ast, name, earlier)));
            // A use could mean either, so any complaint about one would be a guess.
            self.reported.insert((self.routine, symbol));
        }
    }

    fn look_up(&mut self, ast: &Ast, name: NameId, is_called: bool) -> Option<Binding> {
        let symbol = ast.names[name].symbol;
        let Some(binding) = self.visible[symbol] else {
            self.report_unknown(ast, name, is_called);
            return None;
        };
        self.meanings[name] = Some(binding.meaning);
        let is_declared_twice =
            !self.reported.is_empty() && self.reported.contains(&(binding.scope, symbol));
        (!is_declared_twice).then_some(binding)
    }

    #[cold]
    fn report_unknown(&mut self, ast: &Ast, name: NameId, is_called: bool) {
        let Name { symbol, span } = ast.names[name];
        if !self.reported.insert((self.routine, symbol)) {
            return;
        }
        let spelling = ast.spellings[symbol];
        if let Some(later) = self.upcoming[symbol] {
            let subject = Subject { name: spelling, span, declaration: ast.names[later].span };
            return self.diagnostics.push(messages::declared_later(subject));
        }
        // A search reads every visible name, so only a message that will be shown gets one.
        let is_shown = self.reported.len() <= 2 * MOST_SHOWN;
        let candidates = self.hidden.iter().filter_map(|&(symbol, _)| self.visible[symbol]);
        let candidates = candidates
            .filter(|binding| !is_called || matches!(binding.meaning, Meaning::Routine(_)));
        let similar = is_shown
            .then(|| {
                suggest::most_similar(
                    spelling,
                    candidates.map(|b| (ast.spelling(b.declaration), b)),
                )
            })
            .flatten()
            .map(|binding| {
                (ast.spelling(binding.declaration), ast.names[binding.declaration].span)
            });
        let is_program = self.table.routines[MAIN].name.symbol == symbol;
        self.diagnostics.push(messages::undeclared(spelling, span, similar, is_called, is_program));
    }

    fn call_statement(&mut self, ast: &Ast, invocation: &Invocation) {
        if let Some((subject, true)) =
            self.check_call(ast, invocation.callee, &invocation.actuals, None)
        {
            self.diagnostics.push(messages::dropped_result(subject));
        }
        visit::walk_invocation(self, ast, invocation);
    }

    fn call_for_value(&mut self, ast: &Ast, callee: NameId, actuals: &[Actual]) {
        self.check_call(ast, callee, actuals, Some(SubprogramKind::Function));
    }

    /// Returns the callee, and whether it is a function, if the call is in order.
    fn check_call<'s>(
        &mut self,
        ast: &Ast<'s>,
        callee: NameId,
        actuals: &[Actual],
        wanted: Option<SubprogramKind>,
    ) -> Option<(Subject<'s>, bool)> {
        let binding = self.look_up(ast, callee, true)?;
        let subject = subject(ast, callee, binding);
        let Meaning::Routine(routine) = binding.meaning else {
            self.diagnostics.push(messages::not_a_subprogram(subject));
            return None;
        };
        let routine = &self.table.routines[routine];
        if wanted.is_some_and(|wanted| routine.kind != Some(wanted)) {
            self.diagnostics.push(messages::procedure_as_value(subject));
            return None;
        }
        let mut formals = routine.parameters.iter().map(|&parameter| {
            let variable = self.table.variables[parameter];
            let VariableName::Declared(symbol) = variable.name else {
                unreachable!("parameters are declared")
            };
            (variable.mode.unwrap_or(Mode::In), ast.spellings[symbol])
        });
        if actuals.len() != routine.parameters.len() {
            self.diagnostics.push(messages::argument_count(subject, actuals.len(), &mut formals));
            return None;
        }
        for (&actual, formal) in
            actuals.iter().zip(formals).filter(|(actual, formal)| actual.mode() != formal.0)
        {
            self.diagnostics.push(messages::argument_mode(
                subject,
                actual_span(ast, actual),
                actual.mode(),
                formal,
            ));
        }
        Some((subject, routine.is_function()))
    }
}

fn subject<'s>(ast: &Ast<'s>, name: NameId, binding: Binding) -> Subject<'s> {
    let declaration = ast.names[binding.declaration].span;
    Subject { name: ast.spelling(name), span: ast.names[name].span, declaration }
}

fn actual_span(ast: &Ast, actual: Actual) -> Span {
    match actual {
        Actual::In(value) => ast.expressions[value].span,
        Actual::Inout(name) | Actual::Copy(name) => ast.names[name].span,
    }
}
