//! `fix`: the one command that changes a source.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use cimple::unstable::{self, Fixed, for_terminal};
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, capture_diff_slices_deadline, group_diff_ops};

use super::args::Common;
use super::files::{self, Draft};
use super::{CliResult, Failure, say};

const CONTEXT_LINES: usize = 3;

pub fn fix(common: &Common, file: &Path, only_shows: bool) -> CliResult {
    let dialect = common.dialect(file)?;
    let name = files::name(file);
    let original = files::read_bytes(file)?;
    let fixed = unstable::fix(&name, original.clone(), dialect)
        .map_err(|error| Failure::Trouble(format!("cannot fix {name}: {error}")))?;

    if only_shows {
        if fixed.has_changed() {
            write_diff(&name, &original, &fixed).map_err(files::stdout_failure)?;
        }
    } else if files::is_standard(file) {
        io::stdout().write_all(&fixed.bytes).map_err(files::stdout_failure)?;
    } else if fixed.has_changed() {
        Draft::of_source(file, &fixed.bytes)?.publish()?;
    }
    let verb = if only_shows { "would fix" } else { "fixed" };
    say(&fixed.report(verb, common.format_for(&io::stderr())));
    common.report(&fixed.after, &fixed.remaining)
}

/// A unified diff. It has the file's own encoding and line ends, as `patch` needs them, unless it
/// goes to a terminal or the file is in UTF-16.
fn write_diff(name: &str, original: &[u8], fixed: &Fixed) -> io::Result<()> {
    let mut out = io::stdout().lock();
    let is_shown = out.is_terminal();
    let [before, after] = if is_shown || original.contains(&0) {
        fixed.texts().map(str::as_bytes)
    } else {
        [original, &fixed.bytes]
    };
    let before: Vec<&[u8]> = before.split_inclusive(|&byte| byte == b'\n').collect();
    let after: Vec<&[u8]> = after.split_inclusive(|&byte| byte == b'\n').collect();
    // After this long it settles for a diff that is right but not the shortest.
    let deadline = Instant::now() + Duration::from_secs(2);
    let changes = capture_diff_slices_deadline(Algorithm::Myers, &before, &after, Some(deadline));

    writeln!(out, "--- {0}\n+++ {0}", for_terminal(name))?;
    for hunk in group_diff_ops(changes, CONTEXT_LINES) {
        writeln!(out, "{}", UnifiedHunkHeader::new(&hunk))?;
        for change in hunk.iter().flat_map(|part| part.iter_changes(&before, &after)) {
            let line = change.value().strip_suffix(b"\n");
            write!(out, "{}", change.tag())?;
            out.write_all(&harmless(line.unwrap_or(change.value()), is_shown))?;
            writeln!(out)?;
            if line.is_none() {
                writeln!(out, "\\ No newline at end of file")?;
            }
        }
    }
    Ok(())
}

/// The line without the characters that a terminal would obey, since a diff may be piped to one.
fn harmless(line: &[u8], is_shown: bool) -> Vec<u8> {
    if is_shown {
        let between_tabs: Vec<String> =
            String::from_utf8_lossy(line).split('\t').map(for_terminal).collect();
        return between_tabs.join("\t").into_bytes();
    }
    let is_obeyed = |byte: u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    line.iter().map(|&byte| if is_obeyed(byte) { b'?' } else { byte }).collect()
}
