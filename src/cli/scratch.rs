//! The folder in which a student's compiler runs once: what goes into it, and what comes out.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use cimple::Language;
use cimple::unstable::{Delivery, Ending, Input, PathForm, Run};
use tempfile::TempDir;

use super::command_line::PLACEHOLDER;
use super::process::files_under;

/// The most that is read of one file. The output for a test program is far smaller.
const LARGEST_FILE: u64 = 4 << 20;

pub struct Scratch {
    folder: TempDir,
    /// The names of the program's copies.
    sources: Vec<String>,
    /// What `{}` stands for.
    pub argument: String,
    /// What standard input holds.
    pub input: String,
}

impl Scratch {
    pub fn new(text: &str, language: Language, delivery: &Delivery) -> io::Result<Self> {
        let folder = tempfile::tempdir()?;
        let mut sources = delivery.names.clone();
        if sources.is_empty() {
            sources.push(format!("test.{}", language.extension()));
        }
        for name in &delivery.folders {
            fs::create_dir_all(folder.path().join(name))?;
        }
        for name in &sources {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
            fs::write(path, text)?;
        }

        let name = Path::new(&sources[0]);
        let path = match delivery.path {
            PathForm::Relative => name.to_owned(),
            PathForm::Absolute => folder.path().join(name),
            PathForm::Stem => name.with_extension(""),
        };
        let argument = path.to_string_lossy().into_owned();
        let input = match &delivery.input {
            Input::Nothing => String::new(),
            Input::Line(line) => line.replace(PLACEHOLDER, &argument) + "\n",
            Input::Program => text.to_owned(),
        };
        Ok(Self { folder, sources, argument, input })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Adds the files that the compiler wrote to how it ended and what it printed.
    pub fn collect(self, ending: Ending, output: &[u8]) -> Run {
        let files = if ending == Ending::Stopped { Vec::new() } else { self.written_files() };
        Run { ending, output: self.without_folder(output), files }
    }

    fn written_files(&self) -> Vec<(String, Vec<u8>)> {
        let mut files = Vec::new();
        for (path, _) in files_under(self.path()) {
            let name = path.strip_prefix(self.path()).unwrap_or(&path);
            if self.sources.iter().any(|source| name == Path::new(source)) {
                continue;
            }
            let mut bytes = Vec::new();
            let read =
                File::open(&path).and_then(|file| file.take(LARGEST_FILE).read_to_end(&mut bytes));
            if read.is_ok() {
                files.push((name.to_string_lossy().into_owned(), self.without_folder(&bytes)));
            }
        }
        files
    }

    /// The folder has another name in each run, which would make every output a new one.
    fn without_folder(&self, output: &[u8]) -> Vec<u8> {
        let prefix = format!("{}{}", self.path().display(), std::path::MAIN_SEPARATOR);
        let mut result = Vec::new();
        let mut rest = output;
        while let Some(start) = memchr::memmem::find(rest, prefix.as_bytes()) {
            result.extend(&rest[..start]);
            rest = &rest[start + prefix.len()..];
        }
        result.extend(rest);
        result
    }
}
