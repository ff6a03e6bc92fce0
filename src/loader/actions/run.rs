//! The parser's stack for a loaded grammar, and the evaluation of its actions.

use std::ops::Range;

use super::types::Type;
use super::values::{Node, Value};
use super::{Action, Actions, Inlined, Pattern, Term};
use crate::syntax::automaton::{Automaton, RuleId, StateId};
use crate::syntax::builder::Builder;
use crate::syntax::grammar::Parser;
use crate::syntax::lexer::Token;
use crate::syntax::moves::LrStack;
use crate::syntax::parser::{self, Outcome, ValueStack};

/// An action that uses a node twice can make the tree double at each level of nesting. So a
/// tree may have only this many nodes, and this many more for each byte of its text.
const MOST_NODES: usize = 1_000_000;
const MOST_NODES_A_BYTE: usize = 20;

/// A symbol's value, with the bytes of the text that it covers.
struct Symbol<'s> {
    value: Value<'s>,
    range: Range<usize>,
}

struct Interpreter<'a, 's> {
    actions: &'a Actions,
    automaton: &'a Automaton,
    builder: &'a mut Builder<'s>,
    text: &'s str,
    states: Vec<StateId>,
    symbols: Vec<Symbol<'s>>,
    refusal: Option<&'s str>,
}

impl Actions {
    pub fn into_parser(self) -> Box<Parser> {
        Box::new(move |builder, text, grammar, tokens| {
            let stack = Interpreter {
                actions: &self,
                automaton: grammar.automaton,
                builder,
                text,
                states: vec![Automaton::START],
                symbols: Vec::new(),
                refusal: None,
            };
            parser::parse(stack, grammar, text, tokens)
        })
    }
}

impl LrStack for Interpreter<'_, '_> {
    fn top(&self) -> StateId {
        self.states().next().unwrap_or(Automaton::START)
    }

    fn shift(&mut self, state: StateId, token: Token) {
        let range = token.span.range();
        self.states.push(state);
        self.symbols.push(Symbol { value: Value::Token(&self.text[range.clone()]), range });
    }

    fn reduce(&mut self, rule: RuleId, lookahead: Token) -> bool {
        let rest = self.symbols.len() - self.automaton.rule(rule).right.len();
        let symbols = self.symbols.split_off(rest);
        self.states.truncate(rest + 1);
        let next = lookahead.span.start as usize;
        let range = range_of(&symbols).unwrap_or(next..next);
        let value = self.run(self.actions.of_rule[usize::from(rule.0)], symbols, &range);
        if let Value::Refusal(message) = value {
            self.refusal = Some(message);
        }
        if self.refusal.is_some() {
            return false;
        }
        self.states.push(self.automaton.goto(self.top(), rule));
        self.symbols.push(Symbol { value, range });
        true
    }
}

impl ValueStack for Interpreter<'_, '_> {
    fn states(&self) -> impl Iterator<Item = StateId> + Clone {
        self.states.iter().rev().copied()
    }

    /// The rule that LALRPOP adds above the start symbol only hands its value on.
    fn accept(&mut self, _: RuleId, _: Token) {}

    fn outcome(&self) -> Outcome {
        match (self.refusal, self.symbols.split_last()) {
            (Some(message), last) => {
                let after = last.map_or(0, |(last, _)| last.range.end as u32);
                Outcome::Refused { message: message.to_owned(), after }
            }
            (None, Some((Symbol { value: Value::Node(Node::Program(program), _), .. }, []))) => {
                Outcome::Program(*program)
            }
            (None, _) => Outcome::NoProgram,
        }
    }
}

fn range_of(symbols: &[Symbol]) -> Option<Range<usize>> {
    Some(symbols.first()?.range.start..symbols.last()?.range.end)
}

impl<'s> Interpreter<'_, 's> {
    /// With no symbols, `range` is the gap between the previous token and the next.
    fn run(
        &mut self,
        action: usize,
        mut symbols: Vec<Symbol<'s>>,
        range: &Range<usize>,
    ) -> Value<'s> {
        match &self.actions.actions[action] {
            Action::Written { parameters, body, variable_count } => {
                let mut variables = vec![Value::EMPTY_LIST; *variable_count];
                for (pattern, symbol) in parameters.iter().zip(symbols) {
                    bind(pattern, symbol.value, &mut variables);
                }
                self.evaluate(body, &mut variables)
            }
            Action::Inlining { parts, outer } => self.run_inlining(parts, *outer, symbols, range),
            Action::StartOfNext => Value::Offset(range.end),
            Action::EndOfPrevious => Value::Offset(range.start),
            Action::Push => {
                let mut items = symbols.remove(0).value.into_parts();
                items.extend(symbols.into_iter().map(|symbol| symbol.value));
                Value::of(items)
            }
        }
    }

    fn run_inlining(
        &mut self,
        parts: &[Inlined],
        outer: usize,
        symbols: Vec<Symbol<'s>>,
        range: &Range<usize>,
    ) -> Value<'s> {
        let mut rest = symbols.into_iter().peekable();
        let mut previous_end = range.start;
        let mut results = Vec::new();
        for part in parts {
            let &Inlined::Rule { action, symbol_count } = part else {
                results.extend(rest.next());
                previous_end = results.last().map_or(previous_end, |symbol| symbol.range.end);
                continue;
            };
            let own: Vec<Symbol> = rest.by_ref().take(symbol_count).collect();
            let next_start = rest.peek().map_or(range.end, |symbol| symbol.range.start);
            let own_range = range_of(&own).unwrap_or(previous_end..next_start);
            if symbol_count > 0 {
                previous_end = own_range.end;
            }
            let value = self.run(action, own, &own_range);
            if let Value::Refusal(_) = value {
                return value;
            }
            results.push(Symbol { value, range: own_range });
        }
        self.run(outer, results, range)
    }

    fn evaluate(&mut self, term: &Term, variables: &mut [Value<'s>]) -> Value<'s> {
        match term {
            Term::Variable(number) => variables[*number].clone(),
            Term::Text(text) => Value::Token(text),
            Term::Number(number) => Value::Number(*number),
            Term::Truth(truth) => Value::Truth(*truth),
            Term::Tuple(parts) | Term::Array(parts) => {
                Value::of(self.evaluate_all(parts, variables))
            }
            Term::Block(steps, result) => {
                for (pattern, step) in steps {
                    let value = self.evaluate(step, variables);
                    bind(pattern, value, variables);
                }
                self.evaluate(result, variables)
            }
            Term::Call(function, terms) => {
                let mut arguments = self.evaluate_all(terms, variables);
                let mut node_count = 1;
                for ((_, wanted), argument) in function.parameters.iter().zip(&arguments) {
                    if *wanted != Type::Place {
                        node_count = argument.node_count().saturating_add(node_count);
                    }
                }
                if node_count > MOST_NODES + MOST_NODES_A_BYTE * self.text.len() {
                    self.refusal = Some("the actions make too large a tree of this");
                    // No tree is built now, so the lists need not grow any further.
                    for ((_, wanted), argument) in function.parameters.iter().zip(&mut arguments) {
                        if let Type::List(_) = wanted {
                            *argument = Value::EMPTY_LIST;
                        }
                    }
                }
                match (function.run)(self.builder, arguments) {
                    Value::Node(node, _) => Value::Node(node, node_count),
                    other => other,
                }
            }
        }
    }

    fn evaluate_all(&mut self, terms: &[Term], variables: &mut [Value<'s>]) -> Vec<Value<'s>> {
        terms.iter().map(|term| self.evaluate(term, variables)).collect()
    }
}

fn bind<'s>(pattern: &Pattern, value: Value<'s>, variables: &mut [Value<'s>]) {
    match pattern {
        Pattern::Ignore => {}
        Pattern::Variable(number) => variables[*number] = value,
        Pattern::Tuple(patterns) => {
            for (inner, part) in patterns.iter().zip(value.into_parts()) {
                bind(inner, part, variables);
            }
        }
    }
}
