//! Runs LALRPOP. It takes its algorithm from the environment, prints to standard output, and may
//! panic, so it runs in a second copy of this program. The build script uses this file too.

use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

use super::LalrpopRun;

/// The argument that tells the second copy what it is for.
const FLAG: &str = "--run-lalrpop";

const GRAMMAR: &str = "grammar.lalrpop";
const CODE: &str = "grammar.rs";
const REPORT: &str = "grammar.report";

/// With this status, the second copy says that it has reached a limit.
pub const GAVE_UP: i32 = 9;

/// How LALRPOP builds its states.
#[derive(Clone, Copy)]
enum Algorithm {
    /// Fast, with small tables, but one real conflict brings many false ones.
    LaneTable,
    /// Textbook LR(1): slower, and every conflict is real.
    Canonical,
}

/// LALRPOP's files are left in `folder`.
pub fn run(grammar: &str, folder: &Path) -> io::Result<LalrpopRun> {
    fs::write(folder.join(GRAMMAR), grammar)?;
    let first = run_with(Algorithm::LaneTable, folder)?;
    if !first.has_conflicts() {
        return Ok(first);
    }
    match run_with(Algorithm::Canonical, folder)? {
        LalrpopRun::GaveUp => Ok(first),
        second => Ok(second),
    }
}

fn run_with(algorithm: Algorithm, folder: &Path) -> io::Result<LalrpopRun> {
    let lane_table = match algorithm {
        Algorithm::LaneTable => "enabled",
        Algorithm::Canonical => "disabled",
    };
    // A report left by an earlier run must not be taken for this one's.
    fs::write(folder.join(REPORT), "")?;
    let output = Command::new(env::current_exe()?)
        .arg(FLAG)
        .current_dir(folder)
        .env("LALRPOP_LANE_TABLE", lane_table)
        .env("RUST_BACKTRACE", "0")
        .output()?;
    if output.status.success() {
        return accepted_in(folder);
    }
    if output.status.code() == Some(GAVE_UP) {
        return Ok(LalrpopRun::GaveUp);
    }
    let said = String::from_utf8_lossy(&output.stdout) + String::from_utf8_lossy(&output.stderr);
    let report = String::from_utf8_lossy(&fs::read(folder.join(REPORT))?).into_owned();
    Ok(LalrpopRun::Refused { said: said.into_owned(), report })
}

/// What a run that went well has left in `folder`.
pub fn accepted_in(folder: &Path) -> io::Result<LalrpopRun> {
    let code = fs::read_to_string(folder.join(CODE))?;
    let report = fs::read_to_string(folder.join(REPORT))?;
    Ok(LalrpopRun::Accepted { code, report })
}

pub fn is_second_copy() -> bool {
    env::args_os().nth(1).is_some_and(|argument| argument == FLAG)
}
