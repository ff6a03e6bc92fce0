//! Runs a Python script without compiling it anew: in a fork of a server, or else from saved code.

use std::fs;
use std::io;
use std::process::Command;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::server::{Outcome, Server};
use crate::cli::command_line::CommandLine;
use crate::cli::process::Supervisor;
use crate::cli::scratch::Scratch;

const SCRIPT_RUNNER: &str = "cimple_script.py";
const TRACER: &str = "cimple_tracer.py";
const SERVER: &str = "cimple_server.py";

pub struct Launcher {
    /// Each thread takes one for a run, and puts it back.
    idle_servers: Mutex<Vec<Server>>,
    can_fork: AtomicBool,
    /// It holds our Python files, and what they compile.
    folder: TempDir,
}

impl Launcher {
    pub fn new() -> io::Result<Self> {
        let folder = tempfile::tempdir()?;
        fs::write(folder.path().join(SCRIPT_RUNNER), include_str!("cimple_script.py"))?;
        fs::write(folder.path().join(TRACER), include_str!("cimple_tracer.py"))?;
        fs::write(folder.path().join(SERVER), include_str!("cimple_server.py"))?;
        fs::write(folder.path().join("cimple_ending.py"), include_str!("cimple_ending.py"))?;
        Ok(Self { idle_servers: Mutex::default(), can_fork: AtomicBool::new(true), folder })
    }

    /// Runs the script under the tracer, and returns the JSON that this writes.
    pub fn trace(
        &self,
        command: &CommandLine,
        scratch: &Scratch,
        limit: Duration,
        supervisor: &Supervisor,
    ) -> io::Result<String> {
        let result = tempfile::NamedTempFile::new_in(self.folder.path())?.into_temp_path();
        let mut python = self.python(command, TRACER);
        // The tracer needs the rest of the time to write what it has seen.
        let time_for_script = limit.mul_f32(0.6);
        python.arg(&result).arg(time_for_script.as_secs_f32().to_string());
        python.args(command.script_arguments(&scratch.argument));
        supervisor.run(python, scratch.path(), &scratch.input, limit)?;
        fs::read_to_string(result)
    }

    /// Runs the script of `command`, and lets it use `limit` of CPU time.
    pub fn run(
        &self,
        command: &CommandLine,
        scratch: &Scratch,
        limit: Duration,
        supervisor: &Supervisor,
    ) -> io::Result<Outcome> {
        let arguments = command.script_arguments(&scratch.argument);
        if let Some(mut server) = self.take_server(command, supervisor)? {
            let outcome = server.run(&arguments, scratch, limit, supervisor)?;
            if server.is_idle() {
                self.idle_servers.lock().expect("no thread panics").push(server);
            }
            return Ok(outcome);
        }

        let mut python = self.python(command, SCRIPT_RUNNER);
        python.args(arguments);
        let start = Instant::now();
        let (ending, output) = supervisor.run(python, scratch.path(), &scratch.input, limit)?;
        // Its CPU time went with the process. The time on the clock is no less, so limits are safe.
        Ok(Outcome { ending, output, cpu_time: start.elapsed() })
    }

    /// `None` if this Python has no `fork`.
    fn take_server(
        &self,
        command: &CommandLine,
        supervisor: &Supervisor,
    ) -> io::Result<Option<Server>> {
        let idle = self.idle_servers.lock().expect("no thread panics").pop();
        if idle.is_some() || !self.can_fork.load(Ordering::Relaxed) {
            return Ok(idle);
        }
        let mut python = self.python(command, SERVER);
        python.current_dir(self.folder.path());
        let server = Server::start(python, supervisor)?;
        self.can_fork.store(server.is_some(), Ordering::Relaxed);
        Ok(server)
    }

    fn python(&self, command: &CommandLine, our_file: &str) -> Command {
        command.with_script_under(&self.folder.path().join(our_file))
    }
}
