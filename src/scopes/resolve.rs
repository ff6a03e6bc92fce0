//! The scoping visitor: declares and resolves every name, and reports every semantic error.

use rustc_hash::FxHashSet;

use super::messages::{self, Mention};
use super::undeclared::{self, Unknown};
use super::{
    MAIN, Meaning, Meanings, Routine, RoutineId, Scopes, SymbolTable, VariableName, suggest,
};
use crate::arena::Table;
use crate::diagnostics::{Diagnostic, Diagnostics, MOST_SHOWN};
use crate::language::Language;
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::visit::{self, Access, Visitor};

/// `None` if a name has an error.
pub fn resolve(tree: &Tree, diagnostics: &mut Diagnostics) -> Option<Scopes> {
    let ast = &tree.ast;
    let earlier_errors = diagnostics.error_count();
    for error in &ast.semantic_errors {
        diagnostics.push(error.clone());
    }
    let mut resolver = Resolver {
        language: tree.language,
        text: tree.source.text(),
        table: SymbolTable::default(),
        meanings: Table::filled(None, ast.names.len()),
        blocks: Table::default(),
        visible: Table::filled(None, ast.spellings.len()),
        hidden: Vec::new(),
        upcoming: Table::filled(None, ast.spellings.len()),
        routine: MAIN,
        loops: 0,
        protected: Vec::new(),
        reported: FxHashSet::default(),
        unknowns: Vec::new(),
        returning_procedures: FxHashSet::default(),
        procedures_as_values: Vec::new(),
        diagnostics,
    };
    resolver.add_routine(ast.names[tree.program.name], None, tree.program.block);
    tree.visit(&mut resolver);

    let Resolver { table, meanings, blocks, unknowns, diagnostics, .. } = resolver;
    undeclared::report(unknowns, tree, &table, &blocks, diagnostics);
    // A procedure that has a `return` was meant to be a function, and has its own message.
    for (procedure, diagnostic) in resolver.procedures_as_values {
        if !resolver.returning_procedures.contains(&procedure) {
            diagnostics.push(diagnostic);
        }
    }
    let is_sound = diagnostics.error_count() == earlier_errors;
    is_sound.then_some(Scopes { table, meanings: Meanings(meanings) })
}

/// What a declaration makes a name stand for.
#[derive(Clone, Copy)]
struct Binding {
    meaning: Meaning,
    declaration: NameId,
    scope: RoutineId,
}

struct Resolver<'a> {
    language: Language,
    text: &'a str,
    table: SymbolTable,
    meanings: Table<Name, Option<Meaning>>,
    blocks: Table<Routine, BlockId>,
    /// What each spelling means here.
    visible: Table<Spelling, Option<Binding>>,
    /// What each declaration in an open scope hides, to bring back when that scope ends.
    hidden: Vec<(Symbol, Option<Binding>)>,
    /// The subprograms of the open scopes, for a name that is used before its declaration.
    upcoming: Table<Spelling, Option<NameId>>,
    routine: RoutineId,
    /// How many loops `exit` could leave here.
    loops: u32,
    /// The variables of the loops around here that may not be changed, as those loops name them.
    protected: Vec<NameId>,

    /// The names that have had their error in a routine. They get no second one there.
    reported: FxHashSet<(RoutineId, Symbol)>,
    unknowns: Vec<Unknown>,
    returning_procedures: FxHashSet<RoutineId>,
    procedures_as_values: Vec<(RoutineId, Diagnostic)>,
    diagnostics: &'a mut Diagnostics,
}

impl Visitor for Resolver<'_> {
    fn visit_block(&mut self, ast: &Ast, block: &Block) {
        for name in ast.items(block.variables) {
            self.declare_variable(ast, name, None);
            self.table.routines[self.routine].locals += 1;
        }
        let mut outer_upcoming = Vec::new();
        for subprogram in ast.items(block.subprograms) {
            let name = ast.subprograms[subprogram].name;
            let symbol = ast.names[name].symbol;
            outer_upcoming.push((symbol, self.upcoming[symbol].replace(name)));
        }
        visit::walk_block(self, ast, block);
        for (symbol, name) in outer_upcoming.into_iter().rev() {
            self.upcoming[symbol] = name;
        }
    }

    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        let routine =
            self.add_routine(ast.names[subprogram.name], Some(subprogram.kind), subprogram.block);
        self.declare(ast, subprogram.name, Meaning::Routine(routine));

        let parent = std::mem::replace(&mut self.routine, routine);
        let outer_names = self.hidden.len();
        for formal in ast.items(subprogram.formals) {
            self.declare_variable(ast, formal.name, Some(formal.mode));
        }
        if subprogram.has_named_result {
            self.add_named_result(ast, subprogram);
        }
        self.visit_block(ast, &ast.blocks[subprogram.block]);
        for (symbol, binding) in self.hidden.drain(outer_names..).rev() {
            self.visible[symbol] = binding;
        }
        self.routine = parent;
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        let statement = &ast.statements[id];
        match statement.kind {
            // In the order of the text, so that an error points at a name's first mention.
            StatementKind::Assign(name, value) => {
                self.visit_variable(ast, name, Access::Write);
                self.visit_expression(ast, value);
            }
            StatementKind::Return(value) => {
                self.check_return(ast, statement);
                self.visit_expression(ast, value);
            }
            StatementKind::Exit if self.loops == 0 => {
                self.diagnostics.push(messages::misplaced_exit(statement.span, self.text));
            }
            StatementKind::Call(call) => self.call_statement(ast, &ast.invocations[call]),
            StatementKind::While(..) | StatementKind::DoWhile(..) => {
                self.loops += 1;
                visit::walk_statement(self, ast, id);
                self.loops -= 1;
            }
            StatementKind::For(parts) => self.for_loop(ast, &ast.for_loops[parts]),
            _ => visit::walk_statement(self, ast, id),
        }
    }

    /// A call inside an expression.
    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        self.call_for_value(ast, invocation.callee, invocation.actuals);
        visit::walk_invocation(self, ast, invocation);
    }

    fn visit_variable(&mut self, ast: &Ast, name: NameId, access: Access) {
        let Some(binding) = self.look_up(ast, name, false) else { return };
        let Meaning::Routine(routine) = binding.meaning else {
            if !self.protected.is_empty() && matches!(access, Access::Write | Access::Pass) {
                self.check_protection(ast, name);
            }
            return;
        };
        if let Some(result) = self.table.routines[routine].named_result
            && self.table.is_within(self.routine, routine)
        {
            self.meanings[name] = Some(Meaning::Variable(result));
        } else if access == Access::ReadOrCall {
            self.call_for_value(ast, name, List::EMPTY);
        } else {
            let is_function = self.table.routines[routine].is_function();
            let said = messages::not_a_variable(mention(ast, name, binding), is_function, access);
            self.diagnostics.push(said);
        }
    }
}

impl Resolver<'_> {
    // ---- Declarations ----

    fn add_routine(
        &mut self,
        name: Name,
        kind: Option<SubprogramKind>,
        block: BlockId,
    ) -> RoutineId {
        let parent = if kind.is_some() { Some(self.routine) } else { None };
        let level = parent.map_or(0, |parent| self.table.routines[parent].level + 1);
        self.blocks.push(block);
        let routine = Routine {
            name,
            kind,
            parent,
            level,
            parameters: Vec::new(),
            named_result: None,
            locals: 0,
            slots: 0,
        };
        self.table.routines.push(routine)
    }

    fn declare_variable(&mut self, ast: &Ast, name: NameId, mode: Option<Mode>) {
        let spelling = VariableName::Declared(ast.names[name].symbol);
        let variable = self.table.add_variable(self.routine, spelling, mode);
        if mode.is_some() {
            self.table.routines[self.routine].parameters.push(variable);
        }
        self.declare(ast, name, Meaning::Variable(variable));
    }

    /// The function's name still means the function, so the variable is in no scope.
    fn add_named_result(&mut self, ast: &Ast, function: &Subprogram) {
        let symbol = ast.names[function.name].symbol;
        let formals = ast.items(function.formals).map(|formal| formal.name);
        let mut own_names = formals.chain(ast.items(ast.blocks[function.block].variables));
        // Where a variable hides that name, nothing can set the result.
        if own_names.all(|name| ast.names[name].symbol != symbol) {
            let result =
                self.table.add_variable(self.routine, VariableName::Declared(symbol), None);
            self.table.routines[self.routine].locals += 1;
            self.table.routines[self.routine].named_result = Some(result);
        }
    }

    fn declare(&mut self, ast: &Ast, name: NameId, meaning: Meaning) {
        self.meanings[name] = Some(meaning);
        let symbol = ast.names[name].symbol;
        let binding = Binding { meaning, declaration: name, scope: self.routine };
        let earlier = self.visible[symbol].replace(binding);
        self.hidden.push((symbol, earlier));
        if let Some(earlier) = earlier
            && earlier.scope == self.routine
        {
            self.diagnostics.push(self.declared_twice(ast, binding, earlier));
            // A use could mean either, so any complaint about one would be a guess.
            self.reported.insert((self.routine, symbol));
        }
    }

    #[cold]
    fn declared_twice(&self, ast: &Ast, again: Binding, earlier: Binding) -> Diagnostic {
        let mention = mention(ast, again.declaration, earlier);
        match (earlier.meaning, again.meaning) {
            (Meaning::Variable(first), Meaning::Variable(second))
                if !self.table.variables[second].is_parameter() =>
            {
                let is_parameter = self.table.variables[first].is_parameter();
                messages::variable_declared_again(mention, is_parameter, self.text)
            }
            (Meaning::Routine(first), Meaning::Routine(_)) => {
                let body = ast.statements[ast.blocks[self.blocks[first]].body].span;
                if &self.text[body.range()] == ";" {
                    messages::prototype(
                        mention,
                        self.subprogram(ast, first).keyword.to(body),
                        self.text,
                    )
                } else {
                    messages::declared_twice(mention)
                }
            }
            _ => messages::declared_twice(mention),
        }
    }

    /// The node that declares a routine other than the main program.
    fn subprogram<'a>(&self, ast: &'a Ast, routine: RoutineId) -> &'a Subprogram {
        let block = self.blocks[routine];
        // Both are made in the order in which their text ends.
        let subprograms = ast.subprograms.values();
        &subprograms[subprograms.partition_point(|subprogram| subprogram.block < block)]
    }

    // ---- Uses ----

    fn look_up(&mut self, ast: &Ast, name: NameId, is_called: bool) -> Option<Binding> {
        let symbol = ast.names[name].symbol;
        let Some(binding) = self.visible[symbol] else {
            self.note_unknown(ast, name, is_called);
            return None;
        };
        self.meanings[name] = Some(binding.meaning);
        let is_declared_twice =
            !self.reported.is_empty() && self.reported.contains(&(binding.scope, symbol));
        if is_declared_twice { None } else { Some(binding) }
    }

    #[cold]
    fn note_unknown(&mut self, ast: &Ast, name: NameId, is_called: bool) {
        let Name { symbol, span } = ast.names[name];
        if !self.reported.insert((self.routine, symbol)) {
            return;
        }
        let spelling = ast.spellings[symbol];
        if let Some(later) = self.upcoming[symbol] {
            let mention = Mention { name: spelling, span, declaration: ast.names[later].span };
            self.diagnostics.push(messages::declared_later(mention));
            return;
        }

        let mut diagnostic = messages::undeclared(spelling, span);
        let mut needs_declaring = !is_called;
        // A search reads every name, so only a message that may be shown gets one.
        let may_be_shown = self.reported.len() <= 2 * MOST_SHOWN;
        if self.table.routines[MAIN].name.symbol == symbol {
            diagnostic = messages::own_name_of_program(diagnostic);
        } else if may_be_shown && let Some(owner) = self.owner_elsewhere(symbol, is_called) {
            let owner = ast.spellings[self.table.routines[owner].name.symbol];
            diagnostic = messages::of_another_scope(diagnostic, spelling, owner);
        } else if may_be_shown
            && let Some(similar) = self.similar_name(ast, spelling, is_called)
            && (is_called || suggest::is_likely_slip(ast, symbol, ast.names[similar].symbol))
        {
            diagnostic =
                messages::similar_name(diagnostic, ast.spelling(similar), ast.names[similar].span);
            needs_declaring = false;
        } else if is_called {
            diagnostic = messages::unknown_subprogram(diagnostic);
        }
        self.unknowns.push(Unknown { symbol, routine: self.routine, diagnostic, needs_declaring });
    }

    /// A routine whose scope has ended, and in which this name was declared.
    fn owner_elsewhere(&self, symbol: Symbol, is_called: bool) -> Option<RoutineId> {
        if is_called {
            let mut routines = self.table.routines.values().iter();
            return routines.rfind(|routine| routine.name.symbol == symbol)?.parent;
        }
        let mut variables = self.table.variables.values().iter();
        Some(variables.rfind(|variable| variable.name == VariableName::Declared(symbol))?.owner)
    }

    fn similar_name(&self, ast: &Ast, spelling: &str, is_called: bool) -> Option<NameId> {
        let visible = self.hidden.iter().filter_map(|&(symbol, _)| self.visible[symbol]);
        let fitting =
            visible.filter(|binding| !is_called || matches!(binding.meaning, Meaning::Routine(_)));
        let names = fitting.map(|binding| (ast.spelling(binding.declaration), binding.declaration));
        suggest::most_similar(spelling, names)
    }

    /// It is not inlined, to keep the frame of `visit_statement` small: a browser has little stack.
    #[inline(never)]
    fn check_return(&mut self, ast: &Ast, statement: &Statement) {
        match self.table.routines[self.routine].kind {
            Some(SubprogramKind::Function) => {}
            Some(SubprogramKind::Procedure) => {
                if self.returning_procedures.insert(self.routine) {
                    let procedure = self.subprogram(ast, self.routine);
                    let name = ast.spelling(procedure.name);
                    self.diagnostics.push(messages::return_in_procedure(
                        statement.span,
                        name,
                        procedure.keyword,
                    ));
                }
            }
            None => self.diagnostics.push(messages::return_in_main(statement.span)),
        }
    }

    // ---- Loops that count ----

    fn for_loop(&mut self, ast: &Ast, parts: &ForLoop) {
        visit::walk_for_heading(self, ast, parts);
        let outer = self.protected.len();
        if parts.protects_variable {
            self.protected.push(parts.variable);
        }
        self.loops += 1;
        self.visit_statement(ast, parts.body);
        self.loops -= 1;
        self.protected.truncate(outer);
    }

    fn check_protection(&mut self, ast: &Ast, name: NameId) {
        let is_same = |&&counter: &&NameId| self.meanings[counter] == self.meanings[name];
        if let Some(&counter) = self.protected.iter().find(is_same) {
            let span = ast.names[name].span;
            let mention =
                Mention { name: ast.spelling(name), span, declaration: ast.names[counter].span };
            self.diagnostics.push(messages::loop_variable_changed(mention));
        }
    }

    // ---- Calls ----

    /// Like `check_return`, it is not inlined.
    #[inline(never)]
    fn call_statement(&mut self, ast: &Ast, invocation: &Invocation) {
        if let Some((mention, callee)) = self.look_up_callee(ast, invocation.callee)
            && self.check_arguments(ast, mention, callee, invocation.actuals)
            && self.table.routines[callee].is_function()
        {
            self.diagnostics.push(messages::dropped_result(mention));
        }
        visit::walk_invocation(self, ast, invocation);
    }

    fn call_for_value(&mut self, ast: &Ast, name: NameId, actuals: List<Actual>) {
        let Some((mention, callee)) = self.look_up_callee(ast, name) else { return };
        if self.table.routines[callee].is_function() {
            self.check_arguments(ast, mention, callee, actuals);
        } else {
            self.procedures_as_values.push((callee, messages::procedure_as_value(mention)));
        }
    }

    fn look_up_callee<'s>(
        &mut self,
        ast: &Ast<'s>,
        name: NameId,
    ) -> Option<(Mention<'s>, RoutineId)> {
        let binding = self.look_up(ast, name, true)?;
        let mention = mention(ast, name, binding);
        match binding.meaning {
            Meaning::Routine(callee) => Some((mention, callee)),
            Meaning::Variable(_) => {
                self.diagnostics.push(messages::not_a_subprogram(mention));
                None
            }
        }
    }

    /// Returns whether their number is right.
    fn check_arguments(
        &mut self,
        ast: &Ast,
        mention: Mention,
        callee: RoutineId,
        actuals: List<Actual>,
    ) -> bool {
        let parameters = &self.table.routines[callee].parameters;
        let count = ast.items(actuals).count();
        if count != parameters.len() {
            let formals = self.subprogram(ast, callee).formals;
            self.diagnostics.push(messages::argument_count(
                mention,
                count,
                ast,
                formals,
                self.language,
            ));
            return false;
        }
        for (actual, &parameter) in ast.items(actuals).zip(parameters) {
            let variable = self.table.variables[parameter];
            if let (Some(mode), VariableName::Declared(symbol)) = (variable.mode, variable.name)
                && mode != actual.mode()
            {
                let formal = (mode, ast.spellings[symbol]);
                let said =
                    messages::argument_mode(mention, actual, formal, ast, self.text, self.language);
                self.diagnostics.push(said);
            }
        }
        true
    }
}

fn mention<'s>(ast: &Ast<'s>, name: NameId, binding: Binding) -> Mention<'s> {
    let declaration = ast.names[binding.declaration].span;
    Mention { name: ast.spelling(name), span: ast.names[name].span, declaration }
}
