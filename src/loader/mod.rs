//! Makes a language of a grammar file at run time, for `--grammar` and for the page.
//!
//! The library starts no process, so the caller runs LALRPOP on the text from [`for_lalrpop`], and
//! hands the result to [`load`]. The tables are read just as the build reads them. Only the actions
//! differ: rustc compiles those of a built-in language, and `actions/` interprets these.

mod actions;
mod marks;
pub mod messages;

use crate::diagnostics::{Diagnostic, Diagnostics};
use crate::header::Header;
use crate::lalrpop_output::generated_code::GeneratedCode;
use crate::lalrpop_output::{LalrpopRun, read_tables};
use crate::language::{Language, LoadedLanguage};
use crate::source::Source;
use crate::syntax::grammar::Grammar;
use actions::Actions;

/// Ten times the size of our own grammars.
const MOST_BYTES: usize = 100_000;

/// Bounds the work of reading what LALRPOP has written.
const MOST_OUTPUT_BYTES: usize = 50_000_000;

/// The text to run LALRPOP on, unless it is plain already that the grammar cannot be loaded.
pub fn for_lalrpop(grammar: &Source) -> Result<String, Box<Diagnostics>> {
    if grammar.text().len() > MOST_BYTES {
        return Err(Box::new(messages::too_large("the file has over 100,000 bytes").into()));
    }
    match Header::read(grammar.text()) {
        Ok(_) => Ok(marks::add(grammar.text())),
        Err(error) => Err(Box::new(messages::bad_header(error, grammar).into())),
    }
}

/// The language lives until the program ends.
pub fn load(grammar: &Source, run: &LalrpopRun) -> (Option<Language>, Diagnostics) {
    let mut diagnostics = Diagnostics::default();
    let loaded = match run {
        LalrpopRun::Accepted { code, report } if code.len() + report.len() > MOST_OUTPUT_BYTES => {
            Err(messages::too_large("LALRPOP has written over 50 MB for it"))
        }
        LalrpopRun::Accepted { code, report } => read(grammar, code, report, &mut diagnostics),
        LalrpopRun::Refused { said, report } => Err(messages::refusal(grammar, said, report)),
        LalrpopRun::GaveUp => {
            Err(messages::too_large("LALRPOP was stopped, since it needed over 10 seconds or 1 GB"))
        }
    };
    let language = loaded.map_err(|error| diagnostics.push(error)).ok();
    (language.filter(|_| !diagnostics.has_errors()), diagnostics)
}

fn read(
    grammar: &Source,
    code: &str,
    report: &str,
    diagnostics: &mut Diagnostics,
) -> Result<Language, Diagnostic> {
    let bad_header = |error| messages::bad_header(error, grammar);
    let bad_grammar =
        |error: Box<dyn std::error::Error>| messages::bad_grammar(&error.to_string(), grammar);

    let code = GeneratedCode::read(code).map_err(bad_grammar)?;
    let why_no_tree = code.check_that_it_builds_a_tree().err().map(|why| why.to_string());
    let mut header = Header::read(grammar.text().to_owned().leak()).map_err(bad_header)?;
    if why_no_tree.is_none() {
        header = header.complete().map_err(bad_header)?;
    } else {
        fill_in(&mut header);
    }

    let tables = read_tables(&code, report, &header).map_err(bad_grammar)?;
    let actions = Actions::read(&code, tables.automaton, grammar, diagnostics)?;
    if why_no_tree.is_none() {
        for warning in tables.missing_names {
            diagnostics.push(messages::missing_name(warning));
        }
    }
    let language = Language::Loaded(LoadedLanguage(Box::leak(Box::new(header))));
    Grammar::add(language, tables.automaton, actions.into_parser(), why_no_tree);
    Ok(language)
}

/// Gives a grammar with no header the little that messages need.
fn fill_in(header: &mut Header) {
    if header.name.is_empty() {
        header.name = "this language";
    }
    if header.extensions.is_empty() {
        header.extensions.push("txt");
    }
}

/// Why a language's programs can be parsed but not compiled, if that is so.
pub fn why_no_tree(language: Language) -> Option<&'static str> {
    Grammar::of(language).why_no_tree.as_deref()
}

/// The file that a language was made from.
pub fn grammar_file(language: Language) -> &'static str {
    language.header().grammar
}
