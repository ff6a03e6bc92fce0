//! One run of the compiler under test, as text that can be compared and shown.

use std::sync::LazyLock;

use regex::Regex;

use super::compiler::{Ending, Run};
use super::exception::Exception;
use super::finding::Phase;
use crate::source::decode_output;

pub struct Observation {
    pub ending: Ending,
    /// Without colour codes.
    pub output: String,
    pub exception: Option<Exception>,
    /// Those that are not empty.
    pub files: Vec<File>,
}

pub struct File {
    pub name: String,
    pub text: String,
}

static COLOUR: LazyLock<Regex> = LazyLock::new(|| pattern(r"\x1B\[[0-9;]*[A-Za-z]"));
static NUMBER: LazyLock<Regex> = LazyLock::new(|| pattern(r"0x[0-9A-Fa-f]+|[0-9]+"));

/// Python reports an exception in a destructor, but the program goes on.
static IGNORED: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"Exception ignored .*\nTraceback .*\n(?:[ \t].*\n)*.*\n?"));

pub fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

impl Observation {
    pub fn new(run: Run) -> Self {
        let output = COLOUR.replace_all(&decode_output(&run.output), "").into_owned();
        let output = IGNORED.replace_all(&output, "").into_owned();
        let mut files = Vec::new();
        for (name, bytes) in run.files {
            let text = decode_output(&bytes);
            if !text.trim().is_empty() {
                files.push(File { name, text });
            }
        }
        Self { ending: run.ending, exception: Exception::find(&output), output, files }
    }

    /// What the compiler printed itself, before the report of any exception.
    pub fn own_output(&self) -> &str {
        let end = self.exception.as_ref().map_or(self.output.len(), |exception| exception.start);
        &self.output[..end]
    }

    /// Those that hold a letter or a digit.
    pub fn lines(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.own_output().lines().map(str::trim).filter(|line| line.contains(char::is_alphanumeric))
    }

    pub fn file_for(&self, phase: Phase) -> Option<&File> {
        let extensions: &[&str] = match phase {
            Phase::Quads => &["int"],
            Phase::C => &["c"],
            Phase::Assembly => &["asm", "s"],
            Phase::Syntax | Phase::Names => &[],
        };
        let usual = self.files.iter().find(|file| extensions.contains(&file.extension().as_str()));
        let holds_quads = |file: &&File| {
            let name = file.name.to_lowercase();
            let is_named_so = name.contains("quad") || name.contains("intermediate");
            let is_code = matches!(file.extension().as_str(), "c" | "asm" | "s" | "py" | "pyc");
            phase == Phase::Quads && is_named_so && !is_code && file.text.contains("begin_block")
        };
        usual.or_else(|| self.files.iter().find(holds_quads))
    }
}

impl File {
    /// Its stem may be that of the source, or the name of the program.
    pub fn extension(&self) -> String {
        self.name.rsplit('.').next().unwrap_or("").to_lowercase()
    }
}

/// A line without what varies from one program to the next: its numbers and its spacing.
pub fn shape(line: &str) -> String {
    NUMBER.replace_all(line, "0").split_whitespace().collect::<Vec<_>>().join(" ")
}
