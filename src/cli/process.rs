//! Runs a command in a scratch folder: without a shell, on a clock, and with a cap on what it writes.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use cimple::unstable::Ending;
use process_wrap::std::{ChildWrapper, CommandWrap};

use super::signals;

/// A command that prints more than this, or writes more to its files, is stuck in a loop.
const MOST_WRITTEN: u64 = 16 << 20;
const MOST_FILES: usize = 200;

/// How much of its output is kept: the start, and the end, where the verdict is.
const KEPT_AT_EACH_END: u64 = 1 << 18;

pub struct Supervisor {
    is_interrupted: Arc<AtomicBool>,
}

impl Supervisor {
    pub fn new() -> Self {
        Self { is_interrupted: signals::catch_interruptions() }
    }

    pub fn is_interrupted(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }

    /// Returns how it ended, and what it printed on either stream.
    pub fn run(
        &self,
        mut command: Command,
        folder: &Path,
        input: &str,
        timeout: Duration,
    ) -> io::Result<(Ending, Vec<u8>)> {
        let mut stdin = tempfile::tempfile()?;
        stdin.write_all(input.as_bytes())?;
        stdin.rewind()?;
        let mut log = tempfile::tempfile()?;
        command.current_dir(folder).stdin(stdin).stdout(log.try_clone()?).stderr(log.try_clone()?);

        // A group holds the child and all that it starts, so that they can be ended together.
        let mut command = CommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);
        let mut child = command.spawn()?;
        // The run is over when the child itself ends, whatever else is left in its group.
        let ending = self.wait(child.inner_mut(), folder, &log, timeout);
        _ = child.start_kill();
        _ = child.inner_mut().wait();
        Ok((ending?, both_ends(&mut log)?))
    }

    fn wait(
        &self,
        child: &mut dyn ChildWrapper,
        folder: &Path,
        log: &File,
        timeout: Duration,
    ) -> io::Result<Ending> {
        let start = Instant::now();
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(ending_of(status));
            }
            let files = files_under(folder);
            let written = log.metadata()?.len() + files.iter().map(|(_, size)| size).sum::<u64>();
            let is_stuck =
                start.elapsed() > timeout || written > MOST_WRITTEN || files.len() > MOST_FILES;
            if is_stuck || self.is_interrupted() {
                return Ok(Ending::Stopped);
            }
            let pause = start.elapsed() / 20;
            std::thread::sleep(pause.clamp(Duration::from_micros(500), Duration::from_millis(10)));
        }
    }
}

/// Each plain file with its size. The search ends soon after `MOST_FILES`.
pub fn files_under(folder: &Path) -> Vec<(PathBuf, u64)> {
    let mut files = Vec::new();
    let mut folders = vec![folder.to_owned()];
    let mut entries_left = 2 * MOST_FILES;
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(entries_left) {
            entries_left -= 1;
            match entry.metadata() {
                Ok(metadata) if metadata.is_dir() => folders.push(entry.path()),
                Ok(metadata) if metadata.is_file() => files.push((entry.path(), metadata.len())),
                _ => {}
            }
        }
    }
    files.sort();
    files
}

fn both_ends(log: &mut File) -> io::Result<Vec<u8>> {
    let length = log.metadata()?.len();
    let mut output = Vec::new();
    log.rewind()?;
    log.take(KEPT_AT_EACH_END).read_to_end(&mut output)?;
    log.seek(SeekFrom::Start(length.saturating_sub(KEPT_AT_EACH_END).max(KEPT_AT_EACH_END)))?;
    log.take(KEPT_AT_EACH_END).read_to_end(&mut output)?;
    Ok(output)
}

#[cfg(unix)]
fn ending_of(status: ExitStatus) -> Ending {
    use std::os::unix::process::ExitStatusExt;
    match status.signal() {
        Some(signal) => {
            let name = signal_hook::low_level::signal_name(signal);
            Ending::Killed(name.map_or(format!("signal {signal}"), |name| format!("signal {name}")))
        }
        None => Ending::Exited(status.code().unwrap_or(-1)),
    }
}

/// Windows has no signals. A program that crashes exits with the code of the exception.
#[cfg(windows)]
fn ending_of(status: ExitStatus) -> Ending {
    let code = status.code().unwrap_or(-1);
    Ending::Killed(match code as u32 {
        0xC000_0005 => "an access violation".to_owned(),
        0xC000_0094 => "a division by zero".to_owned(),
        0xC000_00FD => "a stack overflow".to_owned(),
        0xC000_0374 => "a corrupted heap".to_owned(),
        0xC000_0409 => "an abort".to_owned(),
        other @ 0xC000_0000..=0xC000_FFFF => format!("exception {other:#X}"),
        _ => return Ending::Exited(code),
    })
}
