//! Finds the functions that LALRPOP has written for the actions, and the one that each production calls.

use super::check::{self, Fault};
use super::{Action, Actions, Inlined};
use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::lalrpop_output::generated_code::{GeneratedCode, unexpected};
use crate::loader::{marks, messages};
use crate::parallel;
use crate::source::Source;
use crate::syntax::MAX_DEPTH;
use crate::syntax::automaton::{Automaton, GrammarSymbol, RuleId};

/// What LALRPOP writes for the longer alternative of `X+`.
const PUSH: &str = "{ let mut v = v; v.push(e); v }";

struct Reader<'a> {
    /// Starts the names of LALRPOP's functions and variables.
    prefix: &'a str,
    has_builder: bool,
}

impl Actions {
    /// The faults of the actions go to `diagnostics`.
    pub fn read(
        code: &GeneratedCode,
        automaton: &Automaton,
        grammar: &Source,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, Diagnostic> {
        let reader = Reader { prefix: &code.prefix, has_builder: code.has_builder() };
        let mut actions = Self { actions: Vec::new(), of_rule: reader.actions_of_rules(code.text) };
        let mut faults = Vec::new();
        // syn recurses as deep as an action nests.
        parallel::with_stack_for(MAX_DEPTH, || {
            for function in code.text.split(&format!("\nfn {}action", code.prefix)).skip(1) {
                let function = function.split("\n}\n\n#[allow(").next().unwrap_or(function);
                let (signature, body) = function.split_once("\n{").unwrap_or((function, ""));
                let mut found = Vec::new();
                actions.actions.push(reader.action(signature, body, &mut found));
                faults.extend(
                    found.into_iter().map(|fault| (actions.actions.len() - 1, body, fault)),
                );
            }
        });
        let is_known = |&action: &usize| action < actions.actions.len();
        if actions.of_rule.len() < automaton.rules.len() || !actions.of_rule.iter().all(is_known) {
            return Err(messages::bad_grammar(
                &unexpected("an action for each rule").to_string(),
                grammar,
            ));
        }

        let mut places = Vec::new();
        for (number, body, fault) in faults {
            let said = actions.locate(fault, number, body, automaton, grammar);
            // Each copy of a macro has the same fault.
            if !places.contains(&said.place.span) {
                places.push(said.place.span);
                diagnostics.push(said);
            }
        }
        Ok(actions)
    }

    /// An alternative with no `=>` has no action to point at, so its rule stands in.
    fn locate(
        &self,
        Fault { place, mut said }: Fault,
        number: usize,
        body: &str,
        automaton: &Automaton,
        grammar: &Source,
    ) -> Diagnostic {
        let uses_it = |&rule: &RuleId| self.calls(self.of_rule[usize::from(rule.0)], number);
        let quoted = said.message.split('`').nth(1).unwrap_or("");
        let span = match place {
            None => marks::span_of(quoted, grammar.text()),
            Some(place) => marks::span_in_action(place, body, grammar.text()),
        };
        if let Some(span) = span {
            said.place.span = span;
        } else if let Some(rule) = automaton.rule_ids().find(uses_it) {
            let name = automaton.name(GrammarSymbol::Nonterminal(automaton.rule(rule).left));
            let name = name.split('<').next().unwrap_or(name);
            said.place.span = marks::span_of(name, grammar.text()).unwrap_or_default();
            said.message = format!("in `{}`, {}", automaton.describe(rule, None), said.message);
        }
        said
    }

    /// Whether `action` is `wanted`, or has it inlined.
    fn calls(&self, action: usize, wanted: usize) -> bool {
        let Some(Action::Inlining { parts, outer }) = self.actions.get(action) else {
            return action == wanted;
        };
        let part_calls = |part: &Inlined| matches!(part, Inlined::Rule { action, .. } if self.calls(*action, wanted));
        self.calls(*outer, wanted) || parts.iter().any(part_calls)
    }
}

impl Reader<'_> {
    /// A production is reduced in an arm such as `12 => {`, or in a function such as `__reduce12`.
    fn actions_of_rules(&self, code: &str) -> Vec<usize> {
        let function = format!("fn {}reduce", self.prefix);
        let call = format!("super::{}action", self.prefix);
        let mut of_rule = Vec::new();
        let mut rule = 0;
        for line in code.lines().map(str::trim) {
            let heading = line.strip_suffix(" => {").or(line.strip_prefix(&function));
            if let Some(number) = heading.and_then(leading_number) {
                rule = number;
            } else if line.starts_with(&format!("let {}nt = ", self.prefix))
                && let Some(action) = line.split(&call).nth(1).and_then(leading_number)
            {
                of_rule.resize(of_rule.len().max(rule + 1), 0);
                of_rule[rule] = action;
            }
        }
        of_rule
    }

    fn action(&self, signature: &str, body: &str, faults: &mut Vec<Fault>) -> Action {
        let prefix = self.prefix;
        match body.trim() {
            PUSH => Action::Push,
            code if code == format!("*{prefix}lookahead") => Action::StartOfNext,
            code if code == format!("*{prefix}lookbehind") => Action::EndOfPrevious,
            code if code.starts_with(&format!("let {prefix}start0 = ")) => self.inlining(code),
            // `X*` and `X+` collect a `Vec`, which is an array here.
            code if let Some(array) = code.strip_prefix("alloc::vec!") => {
                check::action(signature, array, self.has_builder, faults)
            }
            _ => check::action(signature, body, self.has_builder, faults),
        }
    }

    /// Its code calls an action for each inlined rule, and then the outer action with their results.
    fn inlining(&self, code: &str) -> Action {
        let mut calls = Vec::new();
        for call in code.split(&format!("{}action", self.prefix)).skip(1) {
            let arguments = call.split(')').next().unwrap_or("").split([',', '(']).map(str::trim);
            // What is left is `0` for the first symbol, `temp0` for the first inlined rule, and so on.
            let values: Vec<&str> =
                arguments.filter_map(|name| name.strip_prefix(self.prefix)).collect();
            calls.push((leading_number(call).unwrap_or(0), values));
        }
        let (outer, arguments) = calls.pop().unwrap_or_default();
        let mut inner_calls = calls.into_iter();
        let mut parts = Vec::new();
        for argument in arguments {
            if argument.starts_with("temp")
                && let Some((action, symbols)) = inner_calls.next()
            {
                parts.push(Inlined::Rule { action, symbol_count: symbols.len() });
            } else {
                parts.push(Inlined::Symbol);
            }
        }
        Action::Inlining { parts, outer }
    }
}

fn leading_number(text: &str) -> Option<usize> {
    text.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}
