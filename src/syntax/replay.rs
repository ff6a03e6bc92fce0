//! Runs a parser's automaton over tokens one move at a time, for those who want to watch.

use super::automaton::{Action, Automaton, StateId};
use super::lexer::Token;

/// A symbol on the stack.
#[derive(Clone, Copy)]
pub struct Entry {
    pub state: StateId,
    /// The index of the token, if it is one and not the result of a reduction.
    pub token: Option<usize>,
}

pub struct Replay<'a> {
    automaton: &'a Automaton,
    /// They end with `Terminal::END`.
    tokens: &'a [Token],
    pub stack: Vec<Entry>,
    /// The index of the lookahead.
    pub next: usize,
}

impl<'a> Replay<'a> {
    pub fn new(automaton: &'a Automaton, tokens: &'a [Token]) -> Self {
        Self { automaton, tokens, stack: Vec::new(), next: 0 }
    }

    pub fn state(&self) -> StateId {
        self.stack.last().map_or(Automaton::START, |top| top.state)
    }

    /// What the parser does next. `None` is a syntax error.
    pub fn action(&self) -> Option<Action> {
        self.automaton.action(self.state(), self.tokens[self.next].kind)
    }

    /// The same, but `None` too when it has accepted the file.
    pub fn next_move(&self) -> Option<Action> {
        self.action().filter(|&action| action != Action::Accept)
    }

    pub fn perform(&mut self, action: Action) {
        match action {
            Action::Shift(state) => {
                self.stack.push(Entry { state, token: Some(self.next) });
                self.next += 1;
            }
            Action::Reduce(rule) => {
                self.stack.truncate(self.stack.len() - self.automaton.rules[rule].right.len());
                self.stack
                    .push(Entry { state: self.automaton.goto(self.state(), rule), token: None });
            }
            Action::Accept => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classroom::generator::generate;
    use crate::language::Edition;
    use crate::syntax::builder::Builder;
    use crate::syntax::grammar::Grammar;

    #[test]
    fn it_agrees_with_the_generated_parser_on_verdict_and_position() {
        let (mut rng, mut rejected) = (fastrand::Rng::with_seed(0), 0);
        for (seed, edition) in (0..600).zip(
            [Edition::Cimple2021, Edition::Cimple2022, Edition::Strange2015].into_iter().cycle(),
        ) {
            let (grammar, mut text) =
                (Grammar::of(edition.language()), generate(edition, seed).text);
            let tokens = grammar.lexer.tokens_to_end(&text);
            let [old, new] = [(); 2].map(|()| rng.choice(&tokens).unwrap().span.range());
            text.replace_range(
                old,
                &format!(" {} ", rng.choice([&text[new], "", ";", "?"]).unwrap()),
            );

            let tokens = grammar.lexer.tokens_to_end(&text);
            let mut replay = Replay::new(grammar.automaton(), &tokens);
            while let Some(action) = replay.next_move() {
                replay.perform(action);
            }
            let error = replay.action().is_none().then(|| tokens[replay.next].span.start as usize);
            assert_eq!(
                grammar.parse(&mut Builder::new(&text, edition.into()), &text).err(),
                error,
                "{text}"
            );
            rejected += usize::from(error.is_some());
        }
        assert!((300..590).contains(&rejected), "{rejected}");
    }
}
