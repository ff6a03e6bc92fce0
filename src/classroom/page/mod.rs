//! Answers the web page's requests, which `protocol.rs` lists.
//!
//! A `Page` holds at most one loaded grammar and one run, and frees neither. The page starts a new
//! worker for the next one.

mod conflict;
mod grammar;
mod help;
mod marks;
mod parser;
mod protocol;
mod run;
mod stages;

use protocol::{Answer, Isa, Request, Settings};

use crate::codegen::Target;
use crate::diagnostics::Diagnostics;
use crate::language::{Dialect, Edition, Language};
use crate::loader::why_no_tree;
use crate::pipeline::compile;
use crate::program::Program;
use crate::source::Source;

/// The error is a sentence that says why there is no answer.
type Result<T> = std::result::Result<T, &'static str>;

const HAS_ERRORS: &str = "The program has errors. They are listed under it.";
const HAS_NO_TREE: &str =
    "This grammar builds no tree, so only the tokens and the parser can be shown.";

/// One worker's side of the page.
#[derive(Default)]
pub struct Page {
    edited: Option<Language>,
    run: Option<Box<dyn run::Run>>,
}

/// The text in the editor, and the options beside it.
struct Job {
    source: Source,
    dialect: Dialect,
    target: Target,
    is_optimized: bool,
}

impl Page {
    /// Answers one request. Both are JSON.
    pub fn answer(&mut self, request: &str) -> String {
        let request = serde_json::from_str(request).map_err(|_| "The request cannot be read.");
        let answer = request.and_then(|request| self.dispatch(request));
        let answer = answer.unwrap_or_else(|problem| Answer::Problem(problem.to_owned()));
        serde_json::to_string(&answer).expect("an answer has only plain data")
    }

    fn dispatch(&mut self, request: Request) -> Result<Answer> {
        Ok(match request {
            Request::Analyze { settings, stages } => {
                Answer::Analyze(stages::analyze(&self.job(settings)?, &stages))
            }
            Request::Parse { settings, moves } => {
                Answer::Parse(parser::state_after(&self.job(settings)?, moves))
            }
            Request::Start { settings, own } => {
                let (started, run) = run::start(self.job(settings)?, own)?;
                self.run = run;
                Answer::Start(started)
            }
            Request::Move { motion, unit, input, breakpoints } => {
                let run = self.run.as_mut().ok_or("Nothing is running.")?;
                Answer::Move(run.make(motion, unit, &input, &breakpoints))
            }
            Request::Compare { settings, own, input } => {
                Answer::Compare(run::first_difference(&self.job(settings)?, &own, &input)?)
            }
            Request::Explain { code } => Answer::Explain(help::explain(&code)?),
            Request::Summarize { dialect } => {
                Answer::Summarize(help::summarize(self.dialect(&dialect)?))
            }
            Request::ShowGrammar { dialect, view } => {
                Answer::ShowGrammar(grammar::show(self.dialect(&dialect)?.language, view)?)
            }
            Request::PrepareGrammar { text } => Answer::PrepareGrammar(grammar::prepare(&text)),
            Request::LoadGrammar { text, run } => {
                let (loaded, language) = grammar::load(&text, run);
                self.edited = language;
                Answer::LoadGrammar(loaded)
            }
        })
    }

    fn dialect(&self, name: &str) -> Result<Dialect> {
        if let Some(year) = name.strip_prefix("edited") {
            let language =
                self.edited.ok_or("The grammar has errors. The Grammar tab shows them.")?;
            let edition = language.editions().find(|edition| edition.to_string() == year.trim());
            return Ok(edition.map_or(language.into(), Dialect::from));
        }
        if let Some(edition) = Edition::all().find(|edition| edition.to_string() == name) {
            return Ok(edition.into());
        }
        let language = Language::all().find(|language| language.to_string().to_lowercase() == name);
        Ok(language.unwrap_or(Language::Cimple).into())
    }

    fn job(&self, settings: Settings) -> Result<Job> {
        let dialect = self.dialect(&settings.dialect)?;
        Ok(Job {
            source: source_of(&format!("program.{}", dialect.language.extension()), &settings.text),
            dialect,
            target: match settings.target {
                Isa::Mips => Target::Mips,
                Isa::Riscv => Target::RiscV,
            },
            is_optimized: settings.optimize,
        })
    }
}

impl Job {
    fn compile(&self) -> (Result<Program<'_>>, Diagnostics) {
        let (program, diagnostics) = compile(&self.source, self.dialect);
        let program = program.ok_or(self.why_no_program());
        (if self.is_optimized { program.map(Program::optimized) } else { program }, diagnostics)
    }

    /// Another compiler's names are looked up in ours, so this one is never optimized.
    fn plain_program(&self) -> Result<Program<'_>> {
        compile(&self.source, self.dialect).0.ok_or(self.why_no_program())
    }

    fn why_no_program(&self) -> &'static str {
        if why_no_tree(self.dialect.language).is_some() { HAS_NO_TREE } else { HAS_ERRORS }
    }
}

/// Every character stays in its place, so that offsets mean the same to the editor.
fn source_of(name: &str, text: &str) -> Source {
    Source::new(name, text.replace('\0', "\u{FFFD}").replace('\r', " "))
}

fn written<T>(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<T>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("a vector takes any write");
    String::from_utf8_lossy(&bytes).into_owned()
}

/// The text of a file in any encoding that we read.
pub fn decode(bytes: Vec<u8>) -> std::result::Result<String, String> {
    match Source::decode("", bytes) {
        Ok(source) => Ok(source.text().to_owned()),
        Err(error) => Err(error.to_string()),
    }
}
