//! Programs in which each pair of tokens that can touch does so, with no space between them.

use rustc_hash::FxHashSet;

use super::case::Case;
use super::oracle::Oracle;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, Terminal};

/// One program, written twice.
pub struct Tightened {
    pub loose: String,
    /// Without the space in a few pairs that no earlier program has.
    pub tight: String,
}

struct Tightener<'a> {
    oracle: &'a Oracle,
    lexer: &'static Lexer,
    /// What may be put in place of a token, to make pairs that no program has by itself.
    substitutes: Vec<&'static str>,
    done: FxHashSet<(Terminal, Terminal)>,
    /// Three tokens in a row, of which the second was put in and made the program invalid.
    failed: FxHashSet<[Terminal; 3]>,
}

pub fn programs(accepted: &[Case], oracle: &Oracle) -> Vec<Tightened> {
    let lexer = Grammar::of(oracle.language).lexer;
    let mut substitutes = vec!["x", "2"];
    substitutes.extend(lexer.all_terminals().filter_map(|terminal| lexer.spelling(terminal)));
    let mut tightener = Tightener {
        oracle,
        lexer,
        substitutes,
        done: FxHashSet::default(),
        failed: FxHashSet::default(),
    };
    let mut shortest_first: Vec<&Case> = accepted.iter().collect();
    shortest_first.sort_by_key(|case| case.len());
    let mut programs = Vec::new();
    for case in shortest_first {
        while let Some(program) = tightener.tighten(case.clone()) {
            programs.push(program);
        }
    }
    programs
}

impl Tightener<'_> {
    fn terminal(&self, text: &str) -> Terminal {
        self.lexer.tokens(text).next().map_or(Terminal::END, |token| token.terminal)
    }

    /// Whether the two can touch, and have not done so yet.
    fn is_new_pair(&self, left: &str, right: &str) -> bool {
        let would_be_one_word =
            left.ends_with(char::is_alphanumeric) && right.starts_with(char::is_alphanumeric);
        if would_be_one_word || self.done.contains(&(self.terminal(left), self.terminal(right))) {
            return false;
        }
        let both = format!("{left}{right}");
        let lengths = self.lexer.tokens(&both).map(|token| token.span.range().len());
        lengths.eq([left.len(), right.len()])
    }

    /// `None` if the program can show no new pair.
    fn tighten(&mut self, mut case: Case) -> Option<Tightened> {
        // Each is the index of a token whose space is to go.
        let mut closed = Vec::new();
        for at in 1..case.len().saturating_sub(1) {
            // A token that is in a pair already must stay.
            if !closed.contains(&at) && !self.is_in_new_pair(&case, at, &case.pieces[at].text) {
                self.substitute(&mut case, at);
            }
            for second in [at, at + 1] {
                let left = &case.pieces[second - 1].text;
                let right = &case.pieces[second].text;
                if self.is_new_pair(left, right) {
                    self.done.insert((self.terminal(left), self.terminal(right)));
                    closed.push(second);
                }
            }
        }
        let loose = case.text();
        for &index in &closed {
            case.pieces[index].space.clear();
        }
        (!closed.is_empty()).then(|| Tightened { loose, tight: case.text() })
    }

    fn is_in_new_pair(&self, case: &Case, at: usize, text: &str) -> bool {
        self.is_new_pair(&case.pieces[at - 1].text, text)
            || self.is_new_pair(text, &case.pieces[at + 1].text)
    }

    /// Puts in another token, if one makes a new pair and leaves the program valid.
    fn substitute(&mut self, case: &mut Case, at: usize) {
        let before = self.terminal(&case.pieces[at - 1].text);
        let after = self.terminal(&case.pieces[at + 1].text);
        for &substitute in &self.substitutes {
            let row = [before, self.terminal(substitute), after];
            if self.failed.contains(&row) || !self.is_in_new_pair(case, at, substitute) {
                continue;
            }
            let own = std::mem::replace(&mut case.pieces[at].text, substitute.to_owned());
            if self.oracle.is_valid(&case.text()) == Some(true) {
                return;
            }
            case.pieces[at].text = own;
            self.failed.insert(row);
        }
    }
}
