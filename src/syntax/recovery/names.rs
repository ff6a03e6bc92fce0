//! What a faulty file seems to declare, as far as its tokens show. Scopes are ignored.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::known::Kind;
use crate::syntax::lexer::Token;

#[derive(Default)]
pub struct NamesInFile<'a> {
    /// For each name of a subprogram, the index of that name in each heading that has it.
    pub headings: FxHashMap<&'a str, Vec<usize>>,
    /// For each name that stands before a `(` and is no heading's, the index of its first such use.
    pub calls: FxHashMap<&'a str, usize>,
    pub declared: FxHashSet<&'a str>,
    /// The first name that is used and never declared.
    pub undeclared: Option<&'a str>,
}

impl<'a> NamesInFile<'a> {
    pub fn new(text: &'a str, tokens: &[Token], kinds: &[Kind]) -> Self {
        let mut names = Self::default();
        let mut used = Vec::new();
        let mut is_declaring = false;
        for (index, (token, &kind)) in tokens.iter().zip(kinds).enumerate() {
            let name = &text[token.span.range()];
            match kind {
                Kind::Program | Kind::Declare | Kind::Function | Kind::Procedure => {
                    is_declaring = true
                }
                Kind::Semicolon | Kind::Enddeclare | Kind::LeftBrace | Kind::RightParenthesis => {
                    is_declaring = false;
                }
                Kind::Name if is_declaring => {
                    names.declared.insert(name);
                    if matches!(kinds[index - 1], Kind::Function | Kind::Procedure) {
                        names.headings.entry(name).or_default().push(index);
                    }
                }
                Kind::Name => {
                    used.push(name);
                    if kinds[index + 1] == Kind::LeftParenthesis {
                        names.calls.entry(name).or_insert(index);
                    }
                }
                _ => {}
            }
        }
        names.undeclared = used.into_iter().find(|name| !names.declared.contains(name));
        names
    }
}
