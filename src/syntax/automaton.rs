//! The LR automaton of a generated parser, read from the report that LALRPOP wrote beside it.

use rustc_hash::FxHashMap;

use super::lexer::{Lexer, Terminal};
use crate::arena::{Arena, Id, Table};

pub type StateId = Id<State>;
pub type RuleId = Id<Rule>;
pub struct Nonterminal;

#[derive(Default)]
pub struct Automaton {
    pub states: Arena<State>,
    pub rules: Arena<Rule>,
    pub nonterminals: Table<Nonterminal, &'static str>,
}

#[derive(Default)]
pub struct State {
    /// Each rule that the parser may be in, with how many of its symbols it has seen.
    pub items: Vec<(RuleId, usize)>,
    actions: Vec<Option<Action>>,
    pub gotos: Vec<(Id<Nonterminal>, StateId)>,
}

/// One production.
pub struct Rule {
    pub left: Id<Nonterminal>,
    pub right: Vec<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Shift(StateId),
    Reduce(RuleId),
    Accept,
}

impl Automaton {
    pub const START: StateId = Id::new(0);

    pub fn read(report: &'static str, lexer: &Lexer) -> Self {
        let mut terminals: FxHashMap<_, _> =
            lexer.all_terminals().map(|t| (lexer.name(t), t)).collect();
        terminals.extend([("Eof", Terminal::END), ("error", Terminal::MISTAKE)]);
        let mut reader = Reader { terminals, ..Reader::default() };
        for text in report.split("\nState ").filter(|text| !text.starts_with("Table")).skip(1) {
            let state = reader.state(text);
            reader.automaton.states.push(state);
        }
        reader.automaton
    }

    pub fn action(&self, state: StateId, terminal: Terminal) -> Option<Action> {
        *self.states[state].actions.get(column(terminal))?
    }

    /// Where the parser goes from `state`, once it has reduced by `rule` back to there.
    pub fn goto(&self, state: StateId, rule: RuleId) -> StateId {
        let goto = self.states[state].gotos.iter().find(|goto| goto.0 == self.rules[rule].left);
        goto.expect("a state that can start a rule has a goto for it").1
    }

    /// The symbols that can stand first in the nonterminal called `name`.
    pub fn first_symbols<'a>(&self, name: &'a str) -> Vec<&'a str> {
        let mut reached = vec![name];
        let mut next = 0;
        while let Some(&symbol) = reached.get(next) {
            for rule in self.rules.values().iter().filter(|r| self.nonterminals[r.left] == symbol) {
                let first = rule.right.first().copied().filter(|first| !reached.contains(first));
                reached.extend(first);
            }
            next += 1;
        }
        reached
    }

    /// The items that the state was reached by. The others follow from them.
    pub fn kernel(&self, state: StateId) -> impl Iterator<Item = (RuleId, usize)> {
        self.states[state].items.iter().copied().filter(|&(_, seen)| seen > 0)
    }

    /// The symbol that leads into a state.
    pub fn symbol_before(&self, state: StateId) -> &'static str {
        self.kernel(state).next().map_or("", |(rule, seen)| self.rules[rule].right[seen - 1])
    }

    /// `Left -> a b c`, with a dot after `seen` symbols if that is given.
    pub fn describe(&self, rule: RuleId, seen: Option<usize>) -> String {
        let Rule { left, right } = &self.rules[rule];
        let mut symbols = right.clone();
        match seen {
            Some(seen) => symbols.insert(seen, "•"),
            None if right.is_empty() => symbols.push("ε"),
            None => {}
        }
        format!("{} -> {}", self.nonterminals[*left], symbols.join(" "))
    }
}

/// The special terminals have the highest numbers, so they wrap round to the first columns.
fn column(terminal: Terminal) -> usize {
    terminal.0.wrapping_sub(Terminal::SKIPPED.0).into()
}

#[derive(Default)]
struct Reader {
    automaton: Automaton,
    terminals: FxHashMap<&'static str, Terminal>,
    nonterminals: FxHashMap<&'static str, Id<Nonterminal>>,
    rules: FxHashMap<Vec<&'static str>, RuleId>,
}

impl Reader {
    fn state(&mut self, text: &'static str) -> State {
        let mut state = State { actions: vec![None; self.terminals.len() + 2], ..State::default() };
        let mut lines = text.lines().map(str::trim).skip(1);
        while let Some(line) = lines.next() {
            // An item's lookahead says nothing that the actions do not.
            if line.starts_with("lookahead") {
                continue;
            }
            let number = |digits: &str| Id::new(digits.parse().expect("a state's number"));
            match symbols(line)[..] {
                ["reduction", left, "->", ref right @ ..] => {
                    let rule = self.rule(left, right);
                    let action =
                        if left.starts_with("__") { Action::Accept } else { Action::Reduce(rule) };
                    for name in symbols(lines.next().unwrap_or("")).into_iter().skip(1) {
                        state.actions[column(self.terminals[name])] = Some(action);
                    }
                }
                [left, "->", ref right @ ..] => {
                    let seen = right.iter().position(|&symbol| symbol == ".").unwrap_or(0);
                    let rule = self.rule(left, &[&right[..seen], &right[seen + 1..]].concat());
                    if !state.items.contains(&(rule, seen)) {
                        state.items.push((rule, seen));
                    }
                }
                [name, "shift", "and", "goto", next] => {
                    state.actions[column(self.terminals[name])] = Some(Action::Shift(number(next)));
                }
                [name, "goto", next] => state.gotos.push((self.nonterminal(name), number(next))),
                _ => {}
            }
        }
        state
    }

    fn nonterminal(&mut self, name: &'static str) -> Id<Nonterminal> {
        *self.nonterminals.entry(name).or_insert_with(|| self.automaton.nonterminals.push(name))
    }

    fn rule(&mut self, name: &'static str, right: &[&'static str]) -> RuleId {
        let left = self.nonterminal(name);
        *self.rules.entry([&[name], right].concat()).or_insert_with(|| {
            let right = right.iter().map(|&symbol| if symbol == "error" { "!" } else { symbol });
            self.automaton.rules.push(Rule { left, right: right.collect() })
        })
    }
}

/// Splits a line at its spaces, but not inside a symbol such as `Body<End, "all">`.
fn symbols(line: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted, mut is_escaped) = (0_u32, false, false);
    let is_gap = |c: char| {
        match c {
            '"' if !is_escaped => is_quoted = !is_quoted,
            '<' | '(' if !is_quoted => depth += 1,
            '>' | ')' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_escaped = c == '\\' && !is_escaped;
        c == ' ' && depth == 0 && !is_quoted
    };
    line.split(is_gap).filter(|symbol| !symbol.is_empty()).collect()
}
