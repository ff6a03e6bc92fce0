//! Listings of the front end's stages, for the classroom.

pub mod first_follow;
pub mod grammar;
pub mod tokens;
pub mod trace;
pub mod tree;

use std::io::{self, BufWriter, Write};

use crate::diagnostics::Diagnostics;
use crate::language::{Dialect, Language};
use crate::pipeline::check_syntax;
use crate::source::Source;
use crate::syntax::grammar::Grammar;
use crate::syntax::{self, recovery};

/// What can be shown of a file even if it does not compile.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SyntaxView {
    /// The tokens.
    Tokens,
    /// The LR parser's moves.
    Parse,
    /// The abstract syntax tree.
    Tree,
}

/// Writes as much of a view as the file allows, and returns the errors that the view runs into.
pub fn write_syntax(
    source: &Source,
    dialect: Dialect,
    view: SyntaxView,
    out: &mut dyn Write,
) -> io::Result<Diagnostics> {
    let grammar = Grammar::of(dialect.language);
    let out = &mut BufWriter::new(out);
    let mut diagnostics = Diagnostics::new(dialect.edition);
    match view {
        SyntaxView::Tokens => {
            let is_clean = tokens::write(source, grammar.lexer, out)?;
            if !is_clean {
                diagnostics = recovery::diagnose_tokens(source, dialect.language);
            }
        }
        SyntaxView::Parse => {
            trace::write(source, grammar, out)?;
            diagnostics = check_syntax(source, dialect);
        }
        SyntaxView::Tree => match syntax::parse(source, dialect, &mut diagnostics) {
            Some(tree) if !diagnostics.has_errors() => tree::write(&tree, out)?,
            _ => diagnostics = check_syntax(source, dialect),
        },
    }
    out.flush()?;
    Ok(diagnostics)
}

/// Writes the productions of a language's parser.
pub fn write_productions(language: Language, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut BufWriter::new(out);
    grammar::write_productions(Grammar::of(language).automaton, out)?;
    out.flush()
}

/// Writes the states of a language's parser, with their items and actions.
pub fn write_states(language: Language, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut BufWriter::new(out);
    grammar::write_states(Grammar::of(language).automaton, out)?;
    out.flush()
}

/// Writes the FIRST and FOLLOW sets of a language's grammar, and what keeps it from being LL(1).
pub fn write_first_follow(language: Language, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut BufWriter::new(out);
    first_follow::write(Grammar::of(language).automaton, out)?;
    out.flush()
}
