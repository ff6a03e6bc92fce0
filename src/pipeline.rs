//! The stages in order: the library's entry points.

use std::io::{self, BufRead, BufWriter, Write};
use std::thread;

use crate::classroom::listing::{self, Listing};
use crate::classroom::show;
use crate::codegen::{self, Target};
use crate::console::{Console, Outcome};
use crate::diagnostics::Diagnostics;
use crate::language::{Dialect, Language};
use crate::quads::{self, Quads};
use crate::scopes::{self, Meanings, SymbolTable};
use crate::source::Source;
use crate::syntax::grammar::Grammar;
use crate::syntax::{self, Tree};
use crate::{c, interpreter, lints, optimize, parallel};

/// A program without errors, ready to be run or written out.
pub struct Program<'s> {
    pub(crate) quads: Quads<'s>,
    is_optimized: bool,
}

/// What a [`Program`] can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// Assembly for a simulator.
    Assembly(Target),
    /// One C99 file.
    C,
    /// The `.int` listing.
    Quads,
    /// The `.sym` listing.
    Symbols,
    /// The basic blocks, as Graphviz DOT.
    Dot,
    /// The basic blocks, as an SVG picture.
    Svg,
}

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

/// Finds the lexical and syntax errors, as the course's first assignment does.
pub fn check_syntax(source: &Source, dialect: Dialect) -> Diagnostics {
    syntax::parse(source, dialect).1
}

/// Finds every error and warning.
pub fn check(source: &Source, dialect: Dialect) -> Diagnostics {
    analyze(source, dialect, |_, _, _| ()).1
}

/// Checks a file and, if it has no errors, translates it to quads.
pub fn compile(source: &Source, dialect: Dialect) -> (Option<Program<'_>>, Diagnostics) {
    analyze(source, dialect, |tree, table, meanings| Program {
        quads: quads::generate(source, tree, table, meanings),
        is_optimized: false,
    })
}

fn analyze<'s, T: Send>(
    source: &'s Source,
    dialect: Dialect,
    translate: impl FnOnce(&Tree<'s>, SymbolTable, &Meanings) -> T + Send,
) -> (Option<T>, Diagnostics) {
    let (tree, mut diagnostics) = syntax::parse(source, dialect);
    let Some(tree) = tree else { return (None, diagnostics) };
    let syntax_errors = diagnostics.error_count();
    let (table, meanings) = with_room_for(&tree, || scopes::resolve(&tree, &mut diagnostics));
    if diagnostics.error_count() > syntax_errors {
        return (None, diagnostics);
    }
    let lint = || {
        let mut warnings = Diagnostics::new(dialect.edition);
        with_room_for(&tree, || lints::check(source.text(), &tree, &meanings, &mut warnings));
        warnings
    };
    let translate = || {
        (syntax_errors == 0).then(|| with_room_for(&tree, || translate(&tree, table, &meanings)))
    };
    let (warnings, translation) = parallel::both(source.text().len(), lint, translate);
    diagnostics.append(warnings);
    (translation.filter(|_| !diagnostics.has_errors()), diagnostics)
}

/// Visitors recurse as deep as the tree nests. For a deep one, they get a thread with a large stack.
fn with_room_for<T: Send>(tree: &Tree, visit: impl FnOnce() -> T + Send) -> T {
    const SHALLOW: u16 = 32;
    const STACK_BYTES: usize = 128 << 20;
    if tree.ast.tallest <= SHALLOW {
        return visit();
    }
    thread::scope(|scope| {
        let visitor = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, visit);
        parallel::join(visitor.expect("a thread can be started"))
    })
}

impl Program<'_> {
    /// Makes it faster. It prints, reads and stops on the same things as before.
    #[must_use]
    pub fn optimized(self) -> Self {
        if self.is_optimized {
            self
        } else {
            Self { quads: optimize::optimize(self.quads), is_optimized: true }
        }
    }

    /// Writes it out. The result may hold warnings about the output.
    pub fn write(&self, output: Output, out: &mut dyn Write) -> io::Result<Diagnostics> {
        match output {
            Output::Assembly(target) => {
                return codegen::write(&self.quads, target, self.is_optimized, out);
            }
            Output::C => c::write(&self.quads, out)?,
            Output::Quads => quads::listing::write(&self.quads, out)?,
            Output::Symbols => quads::symbols::write(&self.quads, out)?,
            Output::Dot => quads::cfg::write_dot(&self.quads, out)?,
            Output::Svg => quads::picture::write(&self.quads, out)?,
        }
        Ok(Diagnostics::default())
    }

    /// Interprets it, for at most `max_steps` quads. `output` is flushed before each `input`.
    pub fn run(
        &self,
        max_steps: Option<u64>,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> io::Result<Outcome> {
        let mut errors = io::sink();
        let mut console = Console::new(input, output, &mut errors);
        console.max_steps = max_steps;
        self.run_on(&mut console)
    }

    /// Interprets it, with the options of `console`.
    pub fn run_on(&self, console: &mut Console) -> io::Result<Outcome> {
        interpreter::run(&self.quads, console)
    }

    /// Reads the quads that another compiler has written for the same source. Their names are
    /// looked up in this program, so it must not have been optimized.
    pub fn read_listing<'a>(&'a self, text: &'a Source) -> (Option<Listing<'a>>, Diagnostics) {
        listing::read(text, &self.quads)
    }
}

/// Writes as much of a view as the file allows, and returns the errors that the view runs into.
pub fn write_syntax(
    source: &Source,
    dialect: Dialect,
    view: SyntaxView,
    out: &mut dyn Write,
) -> io::Result<Diagnostics> {
    let grammar = Grammar::of(dialect.language);
    buffered(out, |out| match view {
        SyntaxView::Tokens => {
            let is_clean = show::tokens::write(source, grammar.lexer, out)?;
            Ok(if is_clean {
                Diagnostics::default()
            } else {
                syntax::recovery::diagnose_tokens(source, dialect.language)
            })
        }
        SyntaxView::Parse => {
            show::trace::write(source, grammar, out).map(|()| check_syntax(source, dialect))
        }
        SyntaxView::Tree => {
            let (tree, diagnostics) = syntax::parse(source, dialect);
            if let Some(tree) = tree.filter(|_| !diagnostics.has_errors()) {
                with_room_for(&tree, || show::tree::draw(&tree)).flush(out)?;
            }
            Ok(diagnostics)
        }
    })
}

/// Writes the productions of a language's parser.
pub fn write_productions(language: Language, out: &mut dyn Write) -> io::Result<()> {
    buffered(out, |out| show::grammar::write_productions(Grammar::of(language), out))
}

/// Writes the states of a language's parser, with their items and actions.
pub fn write_states(language: Language, out: &mut dyn Write) -> io::Result<()> {
    buffered(out, |out| show::grammar::write_states(Grammar::of(language), out))
}

fn buffered<T>(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> io::Result<T> {
    let mut out = BufWriter::new(out);
    let result = write(&mut out)?;
    out.flush().map(|()| result)
}
