//! Runs LALRPOP on a grammar.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use super::{Result, complaints};

/// What LALRPOP writes for a grammar that it accepts.
pub struct LalrpopOutput {
    pub code: String,
    pub report: String,
}

/// How LALRPOP builds its states.
#[derive(Clone, Copy)]
enum Algorithm {
    /// Fast, with small tables, but one real conflict brings many false ones.
    LaneTable,
    /// Textbook LR(1): slower, and every conflict is real.
    Canonical,
}

/// It works on a copy of the grammar in `folder`, under the same name, which its messages use.
/// If the grammar is as it was in the last build, LALRPOP's output from then is used again.
pub fn run(grammar: &str, text: &str, folder: &Path) -> Result<LalrpopOutput> {
    let copy = folder.join(grammar);
    let report = copy.with_extension("report");
    let accepted = copy.with_extension("accepted");
    if fs::read_to_string(&accepted).ok().as_deref() != Some(text) {
        fs::create_dir_all(folder.join("grammar"))?;
        fs::write(&accepted, "")?;
        fs::write(&copy, text)?;
        if complaint(grammar, folder, Algorithm::LaneTable)?.is_some()
            && let Some(complaint) = complaint(grammar, folder, Algorithm::Canonical)?
        {
            return Err(complaints::explain(grammar, text, &complaint, &report).into());
        }
        fs::write(&accepted, text)?;
    }
    let Ok(code) = fs::read_to_string(copy.with_extension("rs")) else {
        return Err(format!("{grammar}: LALRPOP has written no parser").into());
    };
    Ok(LalrpopOutput { code, report: fs::read_to_string(report)? })
}

/// LALRPOP takes its algorithm from the environment, prints to standard output, and may panic.
/// So it runs in a second copy of this script. Returns what it said, if it failed.
fn complaint(grammar: &str, folder: &Path, algorithm: Algorithm) -> Result<Option<String>> {
    let lane_table = match algorithm {
        Algorithm::LaneTable => "enabled",
        Algorithm::Canonical => "disabled",
    };
    // A report left by an earlier build must not be taken for this one's.
    fs::write(folder.join(grammar).with_extension("report"), "")?;
    let output = Command::new(env::current_exe()?)
        .arg(grammar)
        .current_dir(folder)
        .env("LALRPOP_LANE_TABLE", lane_table)
        .env("RUST_BACKTRACE", "0")
        .output()?;
    if output.status.success() {
        return Ok(None);
    }
    let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    Ok(Some(said.into_owned()))
}

pub fn run_as_child(grammar: &str) -> ! {
    let outcome = lalrpop::Configuration::new()
        .set_out_dir("grammar")
        .force_build(true)
        .emit_report(true)
        .never_use_colors()
        .log_quiet()
        .process_file(grammar);
    std::process::exit(if outcome.is_ok() { 0 } else { 1 })
}
