//! Turns each file of `grammar/` into a parser, a lexer table and a report of the LR automaton.

#[path = "src/build_script/conflicts.rs"]
mod conflicts;
#[path = "src/build_script/lexer_table.rs"]
mod lexer_table;
#[path = "src/build_script/parser_code.rs"]
mod parser_code;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How LALRPOP builds its states.
#[derive(Clone, Copy)]
enum Algorithm {
    /// Fast, with small tables, but one real conflict brings many false ones.
    LaneTable,
    /// Textbook LR(1): slower, and every conflict is real.
    Canonical,
}

fn main() -> ExitCode {
    let outcome = match env::args().nth(1) {
        Some(grammar) => run_lalrpop(&grammar),
        None => ["cimple", "strange"].into_iter().try_for_each(generate),
    };
    if let Err(error) = outcome {
        // Cargo shows these lines as the errors of the build, and none of this script's other output.
        error.to_string().lines().for_each(|line| println!("cargo::error={line}"));
    }
    ExitCode::SUCCESS
}

fn out_dir() -> Result<PathBuf> {
    Ok(env::var("OUT_DIR")?.into())
}

fn generate(language: &str) -> Result<()> {
    let grammar = format!("grammar/{language}.lalrpop");
    println!("cargo::rerun-if-changed={grammar}");
    let stem = out_dir()?.join(language);
    let report = stem.with_extension("report");

    if build_states(&grammar, &stem, Algorithm::LaneTable)?.is_some()
        && let Some(complaint) = build_states(&grammar, &stem, Algorithm::Canonical)?
    {
        return Err(conflicts::explain(&grammar, &complaint, &report).into());
    }

    let code = fs::read_to_string(stem.with_extension("rs"))?;
    let lexer = lexer_table::generate(&parser_code::tokens(&code)?)?;
    fs::write(stem.with_extension("parser.rs"), parser_code::adapt(&code)? + &lexer)?;
    Ok(())
}

/// Returns LALRPOP's complaint, if it has one. LALRPOP takes its algorithm from the environment
/// and prints to standard output, so it runs in a second copy of this script.
fn build_states(grammar: &str, stem: &Path, algorithm: Algorithm) -> Result<Option<String>> {
    let lane_table = match algorithm {
        Algorithm::LaneTable => "enabled",
        Algorithm::Canonical => "disabled",
    };
    // A report left by an earlier build must not be taken for this one's.
    fs::write(stem.with_extension("report"), "")?;
    let output = Command::new(env::current_exe()?)
        .arg(grammar)
        .env("LALRPOP_LANE_TABLE", lane_table)
        .output()?;
    let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    Ok((!output.status.success()).then(|| said.into_owned()))
}

fn run_lalrpop(grammar: &str) -> Result<()> {
    let outcome = lalrpop::Configuration::new()
        .set_out_dir(out_dir()?)
        .force_build(true)
        .emit_report(true)
        .never_use_colors()
        .log_quiet()
        .process_file(grammar);
    std::process::exit(outcome.is_err().into())
}
