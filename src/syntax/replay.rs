//! The parser's moves, one at a time and with no tree, for those who want to watch.

use super::automaton::{Automaton, ParseAction, RuleId, StateId};
use super::grammar::Grammar;
use super::lexer::Token;
use super::moves::{LrStack, Move, make_move};
use crate::source::Span;

/// A symbol on the stack.
#[derive(Clone, Copy)]
pub struct Entry {
    pub state: StateId,
    /// The index of the token, if the symbol is a token of the text.
    pub token: Option<usize>,
}

pub struct Replay<'a> {
    grammar: &'a Grammar,
    /// They end with `Terminal::END`.
    tokens: &'a [Token],
    pub stack: Vec<Entry>,
    /// The index of the first token that is not shifted yet.
    pub next: usize,
    /// An omitted `;` that comes before that token.
    pub inserted: Option<Token>,
}

impl<'a> Replay<'a> {
    pub fn new(grammar: &'a Grammar, tokens: &'a [Token]) -> Self {
        Self { grammar, tokens, stack: Vec::new(), next: 0, inserted: None }
    }

    pub fn state(&self) -> StateId {
        self.stack.last().map_or(Automaton::START, |top| top.state)
    }

    pub fn lookahead(&self) -> Token {
        self.inserted.unwrap_or(self.tokens[self.next])
    }

    /// What the parser does next.
    pub fn action(&self) -> ParseAction {
        self.grammar.automaton.action(self.state(), self.lookahead().terminal)
    }

    /// Makes that move. Returns `false` if there is none: the parse has ended, well or badly.
    pub fn advance(&mut self) -> bool {
        let lookahead = self.lookahead();
        let made = make_move(self.grammar.automaton, self, lookahead);
        matches!(made, Move::Shifted | Move::Reduced)
    }
}

impl LrStack for Replay<'_> {
    fn top(&self) -> StateId {
        self.state()
    }

    fn reduce(&mut self, rule: RuleId, _: Token) -> bool {
        let automaton = self.grammar.automaton;
        self.stack.truncate(self.stack.len() - automaton.rule(rule).right.len());
        self.stack.push(Entry { state: automaton.goto(self.state(), rule), token: None });
        true
    }

    fn shift(&mut self, state: StateId, _: Token) {
        if self.inserted.is_some() {
            self.stack.push(Entry { state, token: None });
        } else {
            self.stack.push(Entry { state, token: Some(self.next) });
            self.next += 1;
        }
        let states = self.stack.iter().rev().map(|entry| entry.state).chain([Automaton::START]);
        let omitted =
            self.grammar.semicolons().omitted_before(self.tokens[self.next].terminal, states);
        let gap = Span::at(self.tokens[self.next - 1].span.end);
        self.inserted = omitted.map(|semicolon| Token::new(semicolon, gap));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classroom::generator::generate;
    use crate::language::Edition;
    use crate::syntax::builder::Builder;
    use crate::syntax::parser::ParseFailure;

    #[test]
    fn it_agrees_with_the_parser_on_verdict_and_position() {
        let editions = [Edition::Cimple2021, Edition::Cimple2022, Edition::Strange2015];
        let mut rng = fastrand::Rng::with_seed(0);
        let mut rejected = 0;
        for (seed, edition) in (0..600).zip(editions.into_iter().cycle()) {
            let grammar = Grammar::of(edition.language());
            let mut text = generate(edition, seed).text;
            let tokens = grammar.lexer.tokens_to_end(&text);
            let old = rng.choice(&tokens).unwrap().span.range();
            let other = rng.choice(&tokens).unwrap().span.range();
            let new = format!(" {} ", rng.choice([&text[other], "", ";", "?"]).unwrap());
            text.replace_range(old, &new);

            let tokens = grammar.lexer.tokens_to_end(&text);
            let mut replay = Replay::new(grammar, &tokens);
            while replay.advance() {}
            let mut expected = None;
            if replay.action() == ParseAction::Error {
                expected = Some(ParseFailure::Syntax(replay.lookahead().span.start));
                rejected += 1;
            }
            let outcome = grammar.parse(&mut Builder::new(&text, edition.into()), &text);
            assert_eq!(outcome.err(), expected, "{text}");
        }
        assert!((300..590).contains(&rejected), "{rejected}");
    }
}
