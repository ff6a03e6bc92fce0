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

use super::{cpu_time, signals};

/// A command that prints more than this, or writes more to its files, is stuck in a loop.
const MOST_WRITTEN: u64 = 16 << 20;
const MOST_FILES: usize = 200;

/// How much of its output is kept: the start, and the end, where the verdict is.
const KEPT_AT_EACH_END: u64 = 1 << 18;

/// A run that waits for ever uses no CPU time, so the clock must stop it. It gets this many times
/// its limit, and at least `SHORTEST_WAIT`, so that a busy machine does not make a hang of it.
const WAIT_FACTOR: u32 = 10;
const SHORTEST_WAIT: Duration = Duration::from_secs(10);

/// How often a run is checked for being stuck. Most runs end before the first check.
const CHECK_INTERVAL: Duration = Duration::from_millis(50);

/// A run that has started, for [`Supervisor::watch`].
pub trait Running {
    /// Waits until it ends, but for no longer than `patience`.
    fn wait(&mut self, patience: Duration) -> io::Result<Option<Ending>>;

    /// Whether it has used more CPU time than `limit`.
    fn has_used(&self, limit: Duration) -> bool;
}

/// A child and all that it starts. They are ended together when this is dropped.
pub struct Group {
    pub child: Box<dyn ChildWrapper>,
    start: Instant,
}

impl Group {
    pub fn spawn(command: Command) -> io::Result<Self> {
        let mut command = CommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);
        Ok(Self { child: command.spawn()?, start: Instant::now() })
    }
}

impl Running for Group {
    fn wait(&mut self, patience: Duration) -> io::Result<Option<Ending>> {
        let deadline = Instant::now() + patience;
        while Instant::now() < deadline {
            // The run is over when the child itself ends, whatever else is left in its group.
            if let Some(status) = self.child.inner_mut().try_wait()? {
                return Ok(Some(ending_of(status)));
            }
            let pause = self.start.elapsed() / 30;
            std::thread::sleep(pause.clamp(Duration::from_micros(200), Duration::from_millis(5)));
        }
        Ok(None)
    }

    fn has_used(&self, limit: Duration) -> bool {
        // Asking the system is slow, so the clock goes first. If it will not tell, the clock decides.
        self.start.elapsed() > limit
            && cpu_time::used_by(self.child.id()).is_none_or(|used| used > limit)
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        _ = self.child.start_kill();
        _ = self.child.inner_mut().wait();
    }
}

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

    /// Returns how it ended, and what it printed on either stream. `limit` is of CPU time.
    pub fn run(
        &self,
        mut command: Command,
        folder: &Path,
        input: &str,
        limit: Duration,
    ) -> io::Result<(Ending, Vec<u8>)> {
        let mut stdin = tempfile::tempfile()?;
        stdin.write_all(input.as_bytes())?;
        stdin.rewind()?;
        let mut log = tempfile::tempfile()?;
        command.current_dir(folder).stdin(stdin).stdout(log.try_clone()?).stderr(log.try_clone()?);
        let ending = self.watch(&mut Group::spawn(command)?, folder, &log, limit)?;
        Ok((ending, both_ends(&mut log)?))
    }

    /// Waits for a run that works in `folder` and prints to `log`. If the answer is
    /// [`Ending::Stopped`], the run may still be going, and the caller must end it.
    pub fn watch(
        &self,
        run: &mut dyn Running,
        folder: &Path,
        log: &File,
        limit: Duration,
    ) -> io::Result<Ending> {
        let deadline = Instant::now() + SHORTEST_WAIT.max(limit * WAIT_FACTOR);
        loop {
            if let Some(ending) = run.wait(CHECK_INTERVAL)? {
                return Ok(ending);
            }
            let files = files_under(folder);
            let written = log.metadata()?.len() + files.iter().map(|(_, size)| size).sum::<u64>();
            let is_flooding = written > MOST_WRITTEN || files.len() > MOST_FILES;
            let is_late = run.has_used(limit) || Instant::now() > deadline;
            if is_flooding || is_late || self.is_interrupted() {
                return Ok(Ending::Stopped);
            }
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

/// What is kept of a command's output.
pub fn both_ends(log: &mut File) -> io::Result<Vec<u8>> {
    let length = log.metadata()?.len();
    let mut output = Vec::new();
    log.rewind()?;
    log.take(KEPT_AT_EACH_END).read_to_end(&mut output)?;
    log.seek(SeekFrom::Start(length.saturating_sub(KEPT_AT_EACH_END).max(KEPT_AT_EACH_END)))?;
    log.take(KEPT_AT_EACH_END).read_to_end(&mut output)?;
    Ok(output)
}

pub fn killed_by(signal: i32) -> Ending {
    let name = signal_hook::low_level::signal_name(signal);
    Ending::Killed(name.map_or(format!("signal {signal}"), |name| format!("signal {name}")))
}

#[cfg(unix)]
fn ending_of(status: ExitStatus) -> Ending {
    use std::os::unix::process::ExitStatusExt;
    match status.signal() {
        Some(signal) => killed_by(signal),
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
