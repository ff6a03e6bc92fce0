//! Talks to `cimple_server.py`, which forks a child for each run. That file describes the messages.

use std::io::{self, BufRead, BufReader, Write};
use std::process::{ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use cimple::unstable::Ending;
use tempfile::NamedTempFile;

use crate::cli::process::{Group, Running, Supervisor, both_ends, killed_by};
use crate::cli::scratch::Scratch;

/// How long it may take to start, and to compile the script.
const START_TIME: Duration = Duration::from_secs(60);

/// One Python process, which makes one run at a time.
pub struct Server {
    requests: ChildStdin,
    /// A pipe cannot be read with a time limit, so a thread reads it and passes on the lines.
    answers: Receiver<String>,
    /// That of the last run, once the server has answered.
    cpu_time: Option<Duration>,
    /// Dropping it ends the server and its children.
    _group: Group,
}

/// What came of a run.
pub struct Outcome {
    pub ending: Ending,
    pub output: Vec<u8>,
    pub cpu_time: Duration,
}

impl Server {
    /// `None` if this Python has no `fork`.
    pub fn start(mut command: Command, supervisor: &Supervisor) -> io::Result<Option<Self>> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut group = Group::spawn(command)?;
        let requests = group.child.stdin().take().expect("it is piped");
        let stdout = group.child.stdout().take().expect("it is piped");
        let (sender, answers) = mpsc::channel();
        std::thread::spawn(move || {
            for line in BufReader::new(stdout).lines().map_while(Result::ok) {
                _ = sender.send(line);
            }
        });

        let server = Self { requests, answers, cpu_time: None, _group: group };
        let deadline = Instant::now() + START_TIME;
        while Instant::now() < deadline && !supervisor.is_interrupted() {
            match server.next_line(Duration::from_millis(50))?.as_deref() {
                Some("ready") => return Ok(Some(server)),
                Some("no fork") => return Ok(None),
                Some(_) => break,
                None => {}
            }
        }
        Err(broken())
    }

    /// Runs the script, and lets it use `limit` of CPU time.
    pub fn run(
        &mut self,
        arguments: &[String],
        scratch: &Scratch,
        limit: Duration,
        supervisor: &Supervisor,
    ) -> io::Result<Outcome> {
        let mut input = NamedTempFile::new()?;
        input.write_all(scratch.input.as_bytes())?;
        let mut log = NamedTempFile::new()?;

        let mut fields = vec![limit.as_secs_f64().to_string()];
        for path in [scratch.path(), input.path(), log.path()] {
            fields.push(path.to_string_lossy().into_owned());
        }
        fields.extend_from_slice(arguments);
        let request = fields.join("\0");
        self.cpu_time = None;
        self.requests.write_all(format!("{}\n{request}", request.len()).as_bytes())?;

        let ending = supervisor.watch(self, scratch.path(), log.as_file(), limit)?;
        let output = both_ends(log.as_file_mut())?;
        Ok(Outcome { ending, output, cpu_time: self.cpu_time.unwrap_or(limit) })
    }

    /// Whether the last run is over. If we gave up on it, only dropping the server ends it.
    pub fn is_idle(&self) -> bool {
        self.cpu_time.is_some()
    }

    fn next_line(&self, patience: Duration) -> io::Result<Option<String>> {
        match self.answers.recv_timeout(patience) {
            Ok(line) => Ok(Some(line)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(broken()),
        }
    }
}

impl Running for Server {
    fn wait(&mut self, patience: Duration) -> io::Result<Option<Ending>> {
        let Some(line) = self.next_line(patience)? else { return Ok(None) };
        let words: Vec<&str> = line.split(' ').collect();
        let [how, number, microseconds] = words[..] else { return Err(broken()) };
        let number = number.parse().map_err(io::Error::other)?;
        let microseconds = microseconds.parse().map_err(io::Error::other)?;
        self.cpu_time = Some(Duration::from_micros(microseconds));
        match how {
            "exited" => Ok(Some(Ending::Exited(number))),
            "killed" => Ok(Some(killed_by(number))),
            "stopped" => Ok(Some(Ending::Stopped)),
            _ => Err(broken()),
        }
    }

    /// The child has a timer of its own for that.
    fn has_used(&self, _: Duration) -> bool {
        false
    }
}

fn broken() -> io::Error {
    io::Error::other("the Python server does not answer as it should")
}
