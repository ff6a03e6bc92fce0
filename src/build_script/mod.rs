//! The build script. It runs LALRPOP, and reads the code and the report that LALRPOP writes.
//! Each thing that it assumes of them is checked, and has a message of its own.

mod complaints;
mod generated_code;
#[allow(dead_code)]
#[path = "../syntax/known.rs"]
mod known;
mod lalrpop_run;
mod lexer_table;
mod names;
mod parser_table;
mod report;

use std::path::{Path, PathBuf};
use std::{env, fs};

use generated_code::GeneratedCode;
use report::LalrpopReport;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub fn main() {
    if let Some(grammar) = env::args().nth(1) {
        lalrpop_run::run_as_child(&grammar);
    }
    for language in ["cimple", "strange"] {
        if let Err(error) = generate(language) {
            // Cargo shows these lines as the errors of the build, and none of our other output.
            for line in error.to_string().lines() {
                println!("cargo::error={line}");
            }
            return;
        }
    }
}

fn generate(language: &str) -> Result<()> {
    let grammar = format!("grammar/{language}.lalrpop");
    println!("cargo::rerun-if-changed={grammar}");
    let folder = PathBuf::from(env::var("OUT_DIR")?);

    let output = lalrpop_run::run(&grammar, &read_grammar(&grammar)?, &folder)?;
    let in_grammar = |error| format!("{grammar}: {error}");
    let code = GeneratedCode::read(&output.code).map_err(in_grammar)?;
    let report = LalrpopReport::read(&output.report, &code).map_err(in_grammar)?;
    for warning in names::missing(&code, &report) {
        println!("cargo::warning={grammar}: {warning}");
    }

    let tables = lexer_table::write(&code, &report)? + &parser_table::write(&code, &report)?;
    fs::write(folder.join(format!("{language}_tables.rs")), tables)?;
    fs::write(folder.join(format!("{language}_actions.rs")), code.with_entry_point())?;
    Ok(())
}

/// Without the byte order mark that some editors add, which LALRPOP cannot read.
fn read_grammar(grammar: &str) -> Result<String> {
    let bytes = fs::read(Path::new(grammar)).map_err(|error| format!("{grammar}: {error}"))?;
    match String::from_utf8(bytes) {
        Ok(text) => Ok(text.trim_start_matches('\u{FEFF}').to_owned()),
        Err(_) => Err(format!("{grammar} is not in UTF-8: save it again in that encoding").into()),
    }
}
