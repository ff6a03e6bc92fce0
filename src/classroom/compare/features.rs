//! Which features of the language a valid program uses.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::language::Language;
use crate::scopes::{
    MAIN, Meaning, Meanings, RoutineId, Scopes, SymbolTable, VariableId, VariableName,
};
use crate::syntax::Tree;
use crate::syntax::ast::*;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Terminal, Token};
use crate::syntax::visit::{self, Access, Visitor};

/// In the order of the ladder, whose rungs describe them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Basics,
    Input,
    PrintOfConstant,
    LargeConstant,
    Operator(Operator),
    PrintOfExpression,
    ChainOfSums,
    ChainOfProducts,
    Precedence,
    Parentheses,
    UnaryMinus,
    If,
    Relation(Relation),
    Else,
    ExpressionInCondition,
    While,
    NestedStatement,
    And,
    Or,
    AndWithOr,
    Brackets,
    Not,
    Switchcase,
    Forcase,
    Incase,
    DoWhile,
    For,
    Exit,
    Procedure,
    Function,
    ChangeOfInParameter,
    Local,
    NoParameters,
    SeveralParameters,
    ConstantArgument,
    ExpressionArgument,
    CallInExpression,
    CallAsArgument,
    BranchInSubprogram,
    Global,
    Inout,
    Copy,
    SeveralSubprograms,
    CallOfSibling,
    InoutOfLocal,
    InoutOfGlobal,
    InoutPassedOn,
    Nesting,
    NonLocal,
    NonLocalInout,
    InoutOfNonLocal,
    CallOutward,
    Shadowing,
    EarlyReturn,
    Recursion,
    /// One of `Oracle::new_tokens`.
    Token(Terminal),
}

impl Feature {
    /// No rung gives a title to a new token.
    pub fn token_title(self, language: Language) -> Option<String> {
        let Self::Token(terminal) = self else { return None };
        let lexer = Grammar::of(language).lexer;
        Some(format!("`{}`", lexer.spelling(terminal).unwrap_or(lexer.name(terminal))))
    }

    /// Whether both are operators, or both are comparisons.
    pub fn is_akin_to(self, other: Self) -> bool {
        use Feature::{Operator, Relation};
        matches!((self, other), (Operator(_), Operator(_)) | (Relation(_), Relation(_)))
    }
}

pub type Features = BTreeSet<Feature>;

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ExpressionPosition {
    Alone,
    Operand,
    Argument,
}

struct Finder<'a> {
    text: &'a str,
    table: &'a SymbolTable,
    meanings: &'a Meanings,
    features: Features,
    routine: RoutineId,
    position: ExpressionPosition,
    /// How many compound statements enclose the current one.
    depth: u32,
}

pub fn features_of(tree: &Tree, scopes: &Scopes, new_tokens: &[Terminal]) -> Features {
    let text = tree.source.text();
    let mut finder = Finder {
        text,
        table: &scopes.table,
        meanings: &scopes.meanings,
        features: Features::from([Feature::Basics]),
        routine: MAIN,
        position: ExpressionPosition::Alone,
        depth: 0,
    };
    tree.visit(&mut finder);
    finder.note_if(hides_a_name(&scopes.table), Feature::Shadowing);
    finder.note_if(scopes.table.routines.len() > 2, Feature::SeveralSubprograms);
    // The tree does not show these. It may also have a `Not` that the text has not.
    let lexer = Grammar::of(tree.language).lexer;
    for Token { terminal, .. } in lexer.tokens(text) {
        finder.note_if(lexer.kind(terminal) == Kind::LeftBracket, Feature::Brackets);
        finder.note_if(lexer.kind(terminal) == Kind::Not, Feature::Not);
        finder.note_if(new_tokens.contains(&terminal), Feature::Token(terminal));
    }
    finder.features
}

fn hides_a_name(table: &SymbolTable) -> bool {
    let mut declared = FxHashSet::default();
    for (id, variable) in table.variables.iter() {
        if let VariableName::Declared(symbol) = variable.name
            && table.routines[variable.owner].named_result != Some(id)
        {
            declared.insert((variable.owner, symbol));
        }
    }
    declared.iter().any(|&(owner, symbol)| {
        let parent = |routine: &RoutineId| table.routines[*routine].parent;
        std::iter::successors(parent(&owner), parent)
            .any(|outer| declared.contains(&(outer, symbol)))
    })
}

fn is_binary(ast: &Ast, expression: Expression) -> bool {
    matches!(ast.without_parentheses(expression), Expression::Binary(_))
}

impl Finder<'_> {
    fn note(&mut self, feature: Feature) {
        self.features.insert(feature);
    }

    fn note_if(&mut self, holds: bool, feature: Feature) {
        if holds {
            self.note(feature);
        }
    }

    fn at(&mut self, position: ExpressionPosition, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.position, position);
        visit(self);
        self.position = outer;
    }

    fn note_chain(&mut self, ast: &Ast, chain: &Chain) {
        let is_sum = |operator: Operator| matches!(operator, Operator::Add | Operator::Subtract);
        let mut previous: Option<Operator> = None;
        for &&Binary { operator, right, .. } in &chain.operations {
            self.note(Feature::Operator(operator));
            self.note_if(is_binary(ast, right) || is_binary(ast, chain.first), Feature::Precedence);
            match previous.map(|previous| (is_sum(previous), is_sum(operator))) {
                Some((true, true)) => self.note(Feature::ChainOfSums),
                Some((false, false)) => self.note(Feature::ChainOfProducts),
                Some(_) => self.note(Feature::Precedence),
                None => {}
            }
            previous = Some(operator);
        }
    }

    fn note_variable(&mut self, id: VariableId, access: Access) {
        let variable = self.table.variables[id];
        let is_own = variable.owner == self.routine;
        let is_change = matches!(access, Access::Write | Access::Pass);
        self.note_if(is_change && variable.mode == Some(Mode::In), Feature::ChangeOfInParameter);
        let is_global = !is_own && variable.owner == MAIN;
        let is_non_local = !is_own && !is_global;
        self.note_if(is_global, Feature::Global);
        self.note_if(is_non_local, Feature::NonLocal);
        self.note_if(is_non_local && variable.is_reference(), Feature::NonLocalInout);
        if access == Access::Pass && self.routine != MAIN {
            self.note_if(is_global, Feature::InoutOfGlobal);
            self.note_if(is_non_local, Feature::InoutOfNonLocal);
            self.note_if(variable.is_reference(), Feature::InoutPassedOn);
            self.note_if(is_own && !variable.is_reference(), Feature::InoutOfLocal);
        }
    }

    fn note_call(&mut self, callee: RoutineId) {
        let parent = self.table.routines[callee].parent;
        let encloses = self.table.is_within(self.routine, callee);
        self.note_if(encloses, Feature::Recursion);
        if parent != Some(self.routine) && callee != self.routine {
            let is_sibling = parent == self.table.routines[self.routine].parent;
            self.note(if is_sibling { Feature::CallOfSibling } else { Feature::CallOutward });
        }
        self.note_if(self.position == ExpressionPosition::Operand, Feature::CallInExpression);
        self.note_if(self.position == ExpressionPosition::Argument, Feature::CallAsArgument);
    }
}

impl Visitor for Finder<'_> {
    fn visit_subprogram(&mut self, ast: &Ast, subprogram: &Subprogram) {
        let block = &ast.blocks[subprogram.block];
        let formals: Vec<Formal> = ast.items(subprogram.formals).collect();
        let is_function = subprogram.kind == SubprogramKind::Function;
        self.note(if is_function { Feature::Function } else { Feature::Procedure });
        self.note_if(!block.variables.is_empty(), Feature::Local);
        self.note_if(formals.is_empty(), Feature::NoParameters);
        self.note_if(formals.len() > 1, Feature::SeveralParameters);
        self.note_if(formals.iter().any(|formal| formal.mode == Mode::Inout), Feature::Inout);
        self.note_if(formals.iter().any(|formal| formal.mode == Mode::Copy), Feature::Copy);
        self.note_if(self.routine != MAIN, Feature::Nesting);

        let outer = std::mem::replace(&mut self.routine, self.meanings.routine(subprogram.name));
        self.visit_block(ast, block);
        self.routine = outer;
    }

    fn visit_statement(&mut self, ast: &Ast, id: StatementId) {
        let statement = &ast.statements[id];
        let compound = match statement.kind {
            StatementKind::If(..) => Some(Feature::If),
            StatementKind::While(..) => Some(Feature::While),
            StatementKind::DoWhile(..) => Some(Feature::DoWhile),
            StatementKind::For(_) => Some(Feature::For),
            StatementKind::Switchcase(..) => Some(Feature::Switchcase),
            StatementKind::Forcase(..) => Some(Feature::Forcase),
            StatementKind::Incase(..) => Some(Feature::Incase),
            _ => None,
        };
        match statement.kind {
            StatementKind::If(_, _, Some(_)) => self.note(Feature::Else),
            StatementKind::Input(_) => self.note(Feature::Input),
            StatementKind::Exit => self.note(Feature::Exit),
            StatementKind::Return(_) => self.note_if(self.depth > 0, Feature::EarlyReturn),
            StatementKind::Sequence(list) => {
                let kinds: Vec<_> = ast.items(list).map(|item| ast.statements[item].kind).collect();
                let is_return_before_more = |pair: &[StatementKind]| {
                    matches!(pair[0], StatementKind::Return(_))
                        && !matches!(pair[1], StatementKind::Sequence(_))
                };
                self.note_if(kinds.windows(2).any(is_return_before_more), Feature::EarlyReturn);
            }
            StatementKind::Print(value) => match ast.without_parentheses(value) {
                Expression::Variable(_) | Expression::VariableOrCall(_) => {}
                Expression::Constant(_) => self.note(Feature::PrintOfConstant),
                _ => self.note(Feature::PrintOfExpression),
            },
            _ => {}
        }
        let outer_depth = self.depth;
        if let Some(feature) = compound {
            self.note(feature);
            self.note_if(self.depth > 0, Feature::NestedStatement);
            self.note_if(self.routine != MAIN, Feature::BranchInSubprogram);
            self.depth += 1;
        }
        visit::walk_statement(self, ast, id);
        self.depth = outer_depth;
    }

    fn visit_condition(&mut self, ast: &Ast, condition: ConditionId) {
        let is_list = |part: ConditionId| {
            matches!(ast.conditions[part].kind, ConditionKind::And(_) | ConditionKind::Or(_))
        };
        match ast.conditions[condition].kind {
            ConditionKind::Compare(left, relation, right) => {
                // The first rung with a condition has `>`.
                self.note_if(relation != Relation::Greater, Feature::Relation(relation));
                self.note_if(
                    is_binary(ast, left) || is_binary(ast, right),
                    Feature::ExpressionInCondition,
                );
            }
            ConditionKind::Not(_) => {}
            kind @ (ConditionKind::And(parts) | ConditionKind::Or(parts)) => {
                self.note(if matches!(kind, ConditionKind::And(_)) {
                    Feature::And
                } else {
                    Feature::Or
                });
                self.note_if(ast.items(parts).any(is_list), Feature::AndWithOr);
            }
        }
        self.at(ExpressionPosition::Operand, |finder| {
            visit::walk_condition(finder, ast, condition)
        });
    }

    fn visit_expression(&mut self, ast: &Ast, expression: Expression) {
        match expression {
            Expression::Constant(constant) => {
                let Constant { value, span } = ast.constants[constant];
                self.note_if(value < 0, Feature::UnaryMinus);
                let digits = self.text[span.range()].matches(char::is_numeric);
                self.note_if(digits.count() > 1, Feature::LargeConstant);
            }
            Expression::Negate(_) => self.note(Feature::UnaryMinus),
            Expression::Binary(binary) => self.note_chain(ast, &ast.chain(binary)),
            _ => {
                self.note_if(
                    matches!(expression, Expression::Parenthesized(_)),
                    Feature::Parentheses,
                );
                return visit::walk_expression(self, ast, expression);
            }
        }
        let position = if self.position == ExpressionPosition::Alone {
            ExpressionPosition::Operand
        } else {
            self.position
        };
        self.at(position, |finder| visit::walk_expression(finder, ast, expression));
    }

    fn visit_invocation(&mut self, ast: &Ast, invocation: &Invocation) {
        self.note_call(self.meanings.routine(invocation.callee));
        for actual in ast.items(invocation.actuals) {
            let Actual::In(value) = actual else { continue };
            match ast.without_parentheses(value) {
                Expression::Constant(_) => self.note(Feature::ConstantArgument),
                Expression::Binary(_) | Expression::Negate(_) => {
                    self.note(Feature::ExpressionArgument);
                }
                _ => {}
            }
        }
        self.at(ExpressionPosition::Argument, |finder| {
            visit::walk_invocation(finder, ast, invocation)
        });
    }

    fn visit_variable(&mut self, _: &Ast, name: NameId, access: Access) {
        match self.meanings.of(name) {
            Some(Meaning::Variable(id)) => self.note_variable(id, access),
            Some(Meaning::Routine(callee)) => self.note_call(callee),
            None => {}
        }
    }
}
