//! What a faulty file seems to declare, as far as its tokens show. Scopes are ignored.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::automaton::Automaton;
use crate::syntax::known::{Kind, Part};
use crate::syntax::lexer::Token;

#[derive(Default)]
pub struct NamesInFile<'a> {
    /// For each name of a subprogram, the index of that name in each heading that has it.
    pub headings: FxHashMap<&'a str, Vec<usize>>,
    /// For each name that stands before a `(` and is no heading's, the index of its first such use.
    pub calls: FxHashMap<&'a str, usize>,
    pub declared: FxHashSet<&'a str>,
    /// How often each name stands in the file.
    pub counts: FxHashMap<&'a str, usize>,
    /// For each token, whether a name in its place would be declared there.
    pub declares: Vec<bool>,
    /// The first name that is used and never declared.
    pub undeclared: Option<&'a str>,
}

/// What the tokens are part of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    Statements,
    Variables,
    Heading,
}

impl<'a> NamesInFile<'a> {
    pub fn new(text: &'a str, tokens: &[Token], automaton: &Automaton) -> Self {
        let kind = |index: usize| automaton.lexer.kind(tokens[index].terminal);
        let start_variables = automaton.first(Part::Declare);
        let start_subprogram = automaton.first(Part::Subprogram);
        let mut names = Self::default();
        let mut used = Vec::new();
        let mut within = Within::Statements;
        for (index, token) in tokens.iter().enumerate() {
            // The second token is the program's own name.
            let is_declared = within != Within::Statements || index == 1;
            names.declares.push(is_declared);
            let name = &text[token.span.range()];
            if is_declared
                && automaton.lexer.keyword(token.terminal).is_some()
                && kind(index + 1) != Kind::Name
            {
                names.declared.insert(name);
            }
            match kind(index) {
                _ if start_variables.contains(&token.terminal) => within = Within::Variables,
                _ if start_subprogram.contains(&token.terminal) => within = Within::Heading,
                Kind::Name if is_declared && kind(index + 1) != Kind::Assign => {
                    names.declared.insert(name);
                    if start_subprogram.contains(&tokens[index - 1].terminal) {
                        names.headings.entry(name).or_default().push(index);
                    }
                }
                Kind::Name => {
                    used.push(name);
                    if kind(index + 1) == Kind::LeftParenthesis {
                        names.calls.entry(name).or_insert(index);
                    }
                }
                Kind::Comma | Kind::Stray => {}
                Kind::RightParenthesis | Kind::LeftBrace => within = Within::Statements,
                _ if within == Within::Variables => within = Within::Statements,
                _ => {}
            }
            if kind(index) == Kind::Name {
                *names.counts.entry(name).or_default() += 1;
            }
        }
        names.undeclared = used.into_iter().find(|name| !names.declared.contains(name));
        names
    }
}
