//! What the web page asks of the compiler. `web/src/protocol.ts` has the types of the JSON.
//!
//! No request leaves any state behind. To step back, the page asks for an earlier step, and the
//! parse or the run is made again up to there.

mod frames;
mod marks;
mod parser;
mod run;
mod stages;
mod stepper;

use serde_json::{Value, json};

use crate::codegen::Target;
use crate::diagnostics::Diagnostics;
use crate::language::{Dialect, Edition, Language};
use crate::pipeline::compile;
use crate::program::Program;
use crate::source::Source;

/// The text in the editor, and the options beside it.
struct Job {
    source: Source,
    dialect: Dialect,
    target: Target,
    is_optimized: bool,
}

impl Job {
    fn new(settings: &Value) -> Self {
        let asked = settings["dialect"].as_str().unwrap_or("");
        let language =
            Language::all().find(|language| language.to_string().to_lowercase() == asked);
        let dialect: Dialect = match Edition::all().find(|edition| edition.to_string() == asked) {
            Some(edition) => edition.into(),
            None => language.unwrap_or(Language::Cimple).into(),
        };
        let name = format!("program.{}", dialect.language.extension());
        Self {
            source: source_of(&name, &settings["text"]),
            dialect,
            target: if settings["target"] == "riscv" { Target::RiscV } else { Target::Mips },
            is_optimized: settings["optimize"] == true,
        }
    }

    fn compile(&self) -> (Option<Program<'_>>, Diagnostics) {
        let (program, diagnostics) = compile(&self.source, self.dialect);
        (if self.is_optimized { program.map(Program::optimized) } else { program }, diagnostics)
    }
}

/// Every character stays in its place, so that offsets mean the same to the editor.
fn source_of(name: &str, text: &Value) -> Source {
    Source::new(name, text.as_str().unwrap_or("").replace('\0', "\u{FFFD}").replace('\r', " "))
}

fn number(value: &Value) -> u64 {
    value.as_u64().unwrap_or(0)
}

/// Answers one request. Both are JSON.
pub fn answer(request: &str) -> String {
    let request: Value = serde_json::from_str(request).unwrap_or_default();
    let job = Job::new(&request["settings"]);
    let answer = match request["kind"].as_str() {
        Some("analyze") => stages::analyze(&job, &request["stages"]),
        Some("parse") => parser::state_after(&job, number(&request["moves"])),
        Some("step") => stepper::step(&job, &request),
        Some("run") => run::run(&job, &request),
        _ => json!({ "problem": "the request is of no known kind" }),
    };
    answer.to_string()
}

/// The text of a file in any encoding that we read.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    match Source::decode("", bytes) {
        Ok(source) => Ok(source.text().to_owned()),
        Err(error) => Err(error.to_string()),
    }
}
