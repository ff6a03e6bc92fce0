//! From text to the tree: the lexer, the LR parser, and the actions of the rules in `grammar/`.

pub mod ast;
pub mod automaton;
pub mod builder;
pub mod construct;
pub mod extension;
pub mod grammar;
mod height;
pub mod known;
pub mod lexer;
mod list;
mod literal;
mod messages;
pub mod moves;
mod operators;
pub mod own_words;
mod parse_stack;
pub mod parser;
mod pasted;
pub mod recovery;
pub mod replay;
mod semicolons;
pub mod trial;
pub mod visit;

use ast::{Ast, Program};
use builder::Builder;
use grammar::Grammar;
pub use messages::empty_body;
use parser::ParseFailure;
use visit::Visitor;

use crate::diagnostics::Diagnostics;
use crate::language::{Dialect, Edition, Language};
use crate::parallel;
use crate::source::Source;

/// How deep subprograms, statements, conditions and expressions may each nest.
pub const MAX_DEPTH: usize = 1000;

pub struct Tree<'s> {
    pub source: &'s Source,
    pub language: Language,
    pub ast: Ast<'s>,
    pub program: Program,
    /// The edition that was asked for, or else that of the first block whose form tells.
    pub edition: Option<Edition>,
}

impl Tree<'_> {
    /// Takes a visitor through the whole program, on a stack that is deep enough for it.
    pub fn visit(&self, visitor: &mut (impl Visitor + Send)) {
        let block = &self.ast.blocks[self.program.block];
        parallel::with_stack_for(self.ast.tallest.levels(), || {
            visitor.visit_block(&self.ast, block)
        });
    }
}

/// There can be both a tree and errors, such as a constant that is too large.
pub fn parse<'s>(
    source: &'s Source,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> Option<Tree<'s>> {
    match try_parse(source, dialect, diagnostics) {
        Ok(tree) => tree,
        Err(SyntaxError) => {
            diagnostics.append(recovery::diagnose(source, dialect.language));
            diagnostics.has_syntax_errors = true;
            None
        }
    }
}

pub struct SyntaxError;

/// The same, with no time spent on explaining a syntax error.
pub fn try_parse<'s>(
    source: &'s Source,
    dialect: Dialect,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Tree<'s>>, SyntaxError> {
    let grammar = Grammar::of(dialect.language);
    let mut builder = Builder::new(source.text(), dialect);
    let parsed = match grammar.parse(&mut builder, source.text()) {
        Ok(parsed) => parsed,
        Err(ParseFailure::Syntax(_)) => return Err(SyntaxError),
        Err(ParseFailure::Refused { message, span }) => {
            diagnostics.push(messages::refused_by_rule(message, span));
            return Ok(None);
        }
    };
    let edition = dialect.edition.or(builder.edition_of_blocks());
    let (ast, found) = builder.finish(&parsed.omitted_semicolons);
    diagnostics.append(found);
    pasted::report(source.text(), grammar.lexer, diagnostics);
    let (Some(ast), Some(program)) = (ast, parsed.program) else { return Ok(None) };
    Ok(Some(Tree { source, language: dialect.language, ast, program, edition }))
}
