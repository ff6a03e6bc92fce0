//! `fix`: the one command that changes a source.

use std::io::{self, Write};
use std::path::Path;
use std::time::Duration;

use cimple::unstable::{self, Fixed, for_terminal};
use similar::{ChangeTag, TextDiff};

use super::args::Common;
use super::files::{self, Draft};
use super::{CliResult, Failure, say};

pub fn fix(common: &Common, file: &Path, only_shows: bool) -> CliResult {
    let dialect = common.dialect(file)?;
    let name = files::name(file);
    let fixed = unstable::fix(&name, files::read_bytes(file)?, dialect)
        .map_err(|error| Failure::Trouble(format!("cannot fix {name}: {error}")))?;

    if only_shows {
        write_diff(&name, &fixed, &mut io::stdout().lock()).map_err(files::stdout_failure)?;
    } else if files::is_standard(file) {
        io::stdout().write_all(&fixed.bytes).map_err(files::stdout_failure)?;
    } else if fixed.has_changed() {
        Draft::of_source(file, &fixed.bytes)?.publish()?;
    }
    let verb = if only_shows { "would fix" } else { "fixed" };
    say(&fixed.report(verb, common.format_for(&io::stderr())));
    common.report(&fixed.after, &fixed.remaining)
}

/// A unified diff, in UTF-8 whatever the file's encoding.
fn write_diff(name: &str, fixed: &Fixed, out: &mut impl Write) -> io::Result<()> {
    if !fixed.has_changed() {
        return Ok(());
    }
    let [before, after] = fixed.texts();
    // After this long it settles for a diff that is right but not the shortest.
    let diff = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(before, after);
    writeln!(out, "--- {0}\n+++ {0}", for_terminal(name))?;
    for hunk in diff.unified_diff().iter_hunks() {
        writeln!(out, "{}", hunk.header())?;
        for change in hunk.iter_changes() {
            let sign = match change.tag() {
                ChangeTag::Equal => ' ',
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
            };
            let line = change.value().trim_end_matches('\n');
            let between_tabs: Vec<String> = line.split('\t').map(for_terminal).collect();
            writeln!(out, "{sign}{}", between_tabs.join("\t"))?;
            if change.missing_newline() {
                writeln!(out, "\\ No newline at end of file")?;
            }
        }
    }
    Ok(())
}
