//! Runs someone's command on one program: in a scratch folder, without a shell, and on a clock.

use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Failure, Outcome};

/// Stands for the file in a command.
const PLACEHOLDER: &str = "{}";

/// A command that prints more than this is stuck in a loop.
const MOST_OUTPUT: u64 = 16 << 20;

pub struct Runner {
    words: Vec<String>,
    file_name: &'static str,
    timeout: Duration,
    is_interrupted: Arc<AtomicBool>,
}

pub enum Ending {
    Exited {
        is_success: bool,
    },
    /// By a signal.
    Killed,
    TimedOut,
}

impl Runner {
    pub fn new(command: &str, file_name: &'static str, timeout: Duration) -> Outcome<Self> {
        let trouble = |message: &str| Failure::Trouble(format!("`--with` {message}"));
        // On Windows a backslash belongs to a path, and escapes nothing.
        let command = if cfg!(windows) { command.replace('\\', "/") } else { command.to_owned() };
        let mut words =
            shlex::split(&command).ok_or_else(|| trouble("has a quote that is not closed"))?;
        if words.is_empty() {
            return Err(trouble("is empty: give a command, as in `--with 'python3 mine.py {}'`"));
        }
        if let Some(word) = words
            .iter()
            .find(|word| matches!(word.as_str(), "|" | "<" | ">" | "&&" | "||" | ";" | "2>&1"))
        {
            return Err(trouble(&format!(
                "has `{word}`, but no shell runs the command: put it in a script, and name that"
            )));
        }
        for (index, word) in words.iter_mut().enumerate() {
            anchor(word, index == 0);
        }
        if !words.iter().any(|word| word.contains(PLACEHOLDER)) {
            words.push(PLACEHOLDER.to_owned());
        }
        let is_interrupted = Arc::default();
        // A child has its own process group, so Ctrl-C would not reach it.
        #[cfg(unix)]
        for signal in signal_hook::consts::TERM_SIGNALS {
            _ = signal_hook::flag::register(*signal, Arc::clone(&is_interrupted));
        }
        Ok(Self { words, file_name, timeout, is_interrupted })
    }

    /// Returns how it ended, and what it printed on either stream.
    pub fn run(&self, text: &str) -> Outcome<(Ending, String)> {
        let scratch =
            |error: io::Error| Failure::Trouble(format!("cannot use a scratch folder: {error}"));
        let (folder, mut log) =
            (tempfile::tempdir().map_err(scratch)?, tempfile::tempfile().map_err(scratch)?);
        fs::write(folder.path().join(self.file_name), text).map_err(scratch)?;

        let mut command = Command::new(&self.words[0]);
        command
            .args(self.words[1..].iter().map(|word| word.replace(PLACEHOLDER, self.file_name)))
            .current_dir(&folder);
        command
            .stdin(Stdio::null())
            .stdout(log.try_clone().map_err(scratch)?)
            .stderr(log.try_clone().map_err(scratch)?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn().map_err(|error| self.cannot_start(&error))?;
        let ending = self.wait(&mut child, &log);
        stop(&mut child);
        if self.is_interrupted.load(Ordering::Relaxed) {
            return Err(Failure::Trouble("the comparison was interrupted".to_owned()));
        }

        let mut output = Vec::new();
        log.rewind()
            .and_then(|()| log.take(MOST_OUTPUT).read_to_end(&mut output))
            .map_err(scratch)?;
        // The end of a long output is where the verdict is.
        let kept = &output[output.len().saturating_sub(1 << 16)..];
        Ok((ending.map_err(scratch)?, String::from_utf8_lossy(kept).into_owned()))
    }

    fn wait(&self, child: &mut Child, log: &File) -> io::Result<Ending> {
        let start = Instant::now();
        while start.elapsed() < self.timeout
            && log.metadata()?.len() < MOST_OUTPUT
            && !self.is_interrupted.load(Ordering::Relaxed)
        {
            if let Some(status) = child.try_wait()? {
                return Ok(status
                    .code()
                    .map_or(Ending::Killed, |code| Ending::Exited { is_success: code == 0 }));
            }
            std::thread::sleep(
                (start.elapsed() / 20).clamp(Duration::from_micros(200), Duration::from_millis(20)),
            );
        }
        Ok(Ending::TimedOut)
    }

    fn cannot_start(&self, error: &io::Error) -> Failure {
        let program = &self.words[0];
        let advice = match error.kind() {
            io::ErrorKind::NotFound if Path::new(program).exists() => format!(
                "it is here but not on the PATH, or its `#!` line is wrong; try `./{program}`, or name its interpreter"
            ),
            io::ErrorKind::NotFound => {
                "it was not found; check its spelling, and that it is installed".to_owned()
            }
            _ => format!(
                "{error}; if it is a script, name its interpreter, as in `--with 'python3 mine.py {{}}'`"
            ),
        };
        Failure::Trouble(format!("cannot start `{program}`: {advice}"))
    }
}

/// Makes a relative path absolute, since the command runs in another folder. It may follow a `=`.
fn anchor(word: &mut String, is_program: bool) {
    let start =
        if word.starts_with('-') { word.find('=').map_or(0, |equals| equals + 1) } else { 0 };
    let path = Path::new(&word[start..]);
    // A bare program is looked up on the PATH, and a bare word beside a folder of that name, such as
    // `run` or `check`, is more likely a subcommand.
    let is_bare = path.components().count() == 1 && !word.contains(['/', '.']);
    if path.exists()
        && !(is_bare
            && (is_program
                || path.is_dir()
                    && start == 0
                    && matches!(word.as_str(), "run" | "check" | "build" | "test")))
        && let Ok(absolute) = std::path::absolute(path)
    {
        word.replace_range(start.., &absolute.to_string_lossy());
    }
}

/// Ends the child, and whatever it has started.
fn stop(child: &mut Child) {
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        _ = kill_process_group(Pid::from_child(child), Signal::KILL);
    }
    _ = child.kill();
    _ = child.wait();
}
