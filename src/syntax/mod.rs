//! From text to the tree, through the parsers that LALRPOP generates from `grammar/`.

pub mod ast;
pub mod automaton;
mod builder;
mod extension;
pub mod grammar;
pub mod lexer;
mod literal;
mod messages;
pub mod recovery;
pub mod replay;
pub mod stack;
pub mod visit;

use ast::{Ast, Program};
use builder::Builder;
use grammar::Grammar;
use lexer::{Lexer, Terminal};
pub use messages::empty_body;

use crate::diagnostics::Diagnostics;
use crate::language::{Dialect, Language};
use crate::source::{Source, Span};

/// How deep subprograms, statements, conditions and expressions may each nest.
pub const MAX_DEPTH: usize = 1000;

/// How many characters of a name count.
const NAME_LENGTH: usize = 30;

pub struct Tree<'s> {
    pub ast: Ast<'s>,
    pub program: Program,
}

/// There can be both a tree and errors, such as a constant that is too large.
pub fn parse(source: &Source, dialect: Dialect) -> (Option<Tree<'_>>, Diagnostics) {
    try_parse(source, dialect).unwrap_or_else(|| (None, syntax_errors(source, dialect.language)))
}

/// `None` on a syntax error, with no time spent on explaining it.
pub fn try_parse(source: &Source, dialect: Dialect) -> Option<(Option<Tree<'_>>, Diagnostics)> {
    let grammar = Grammar::of(dialect.language);
    let mut builder = Builder::new(source.text(), dialect);
    let program = grammar.parse(&mut builder, source.text()).ok()?;
    let (ast, mut diagnostics) = builder.finish();
    report_pasted_characters(source.text(), grammar.lexer, &mut diagnostics);
    Some((ast.map(|ast| Tree { ast, program }), diagnostics))
}

/// The file's syntax errors, or one error that says it is in the other language.
fn syntax_errors(source: &Source, language: Language) -> Diagnostics {
    let errors = recovery::diagnose(source, language);
    let Some(first) = errors.first_error() else { return errors };
    let (other, count) = (language.other(), errors.error_count());

    let fits_other = try_parse(source, other.into()).is_some();
    if fits_other && count == 1 && !has_keyword_of_only(source, other) {
        let advice = format!("if this is {other}, {}", messages::language_flag(other));
        return first.clone().more_help(&advice).into();
    }
    let is_nearer_other = || {
        has_keyword_of_only(source, other)
            && 2 * recovery::diagnose(source, other).error_count() < count
    };
    if fits_other || is_nearer_other() {
        return messages::other_language(first.place.span, language).into();
    }
    errors
}

fn has_keyword_of_only(source: &Source, language: Language) -> bool {
    let (lexer, other) = (Grammar::of(language).lexer, Grammar::of(language.other()).lexer);
    let is_own = |&terminal: &Terminal| {
        lexer.keyword(terminal).is_some_and(|word| other.terminal(word).is_none())
    };
    let own: Vec<Terminal> = lexer.all_terminals().filter(is_own).collect();
    lexer.tokens(source.text()).any(|token| own.contains(&token.kind))
}

/// The grammars take look-alikes for some punctuation and for a space. This finds where.
fn report_pasted_characters(text: &str, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    if text.is_ascii() {
        return;
    }
    for piece in lexer.pieces(text) {
        let written = &text[piece.span.range()];
        let Some((offset, pasted)) = written.char_indices().find(|(_, c)| !c.is_ascii()) else {
            continue;
        };
        let plain = match lexer.spelling(piece.kind) {
            Some(plain) if plain != written && lexer.keyword(piece.kind).is_none() => {
                format!("`{plain}`")
            }
            None if written.trim().is_empty() => "a space".to_owned(),
            _ => continue,
        };
        let start = piece.span.start as usize + offset;
        let span = Span::new(start, start + pasted.len_utf8());
        diagnostics.push(messages::pasted_character(span, pasted, &plain));
    }
}
