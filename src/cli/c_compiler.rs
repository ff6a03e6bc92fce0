//! Compiles and runs the C that a student's compiler writes.

use std::collections::HashMap;
use std::fs;
use std::io;
use std::process::Command;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use cimple::unstable::{CRuns, Ending, Run};
use tempfile::TempDir;

use super::process::Supervisor;

const COMPILE_TIME: Duration = Duration::from_secs(30);
const PROGRAM: &str = "test.exe";

pub struct CCompiler {
    name: &'static str,
    /// Compiling takes far longer than running, and programs that differ often give the same C.
    builds: Mutex<HashMap<CSource, Arc<Build>>>,
}

#[derive(PartialEq, Eq, Hash)]
struct CSource {
    header: String,
    code: String,
}

enum Build {
    /// What the C compiler said.
    Refused(Vec<u8>),
    /// The folder that holds `PROGRAM`.
    Made(TempDir),
}

impl CCompiler {
    /// The first one on this machine that works.
    pub fn find(supervisor: &Supervisor) -> Option<Self> {
        let source = CSource {
            header: "#include <stdio.h>\n".to_owned(),
            code: "int main(void) { return 0; }\n".to_owned(),
        };
        let works = |name: &&str| matches!(build(name, &source, supervisor), Ok(Build::Made(_)));
        let name = ["cc", "gcc", "clang"].into_iter().find(works)?;
        Some(Self { name, builds: Mutex::default() })
    }

    /// Runs `code`, with `header` in front of it, on each input. A run that passes `limit` is the last.
    pub fn run(
        &self,
        code: &str,
        header: &str,
        inputs: &[String],
        limit: Duration,
        supervisor: &Supervisor,
    ) -> io::Result<CRuns> {
        let source = CSource { header: header.to_owned(), code: code.to_owned() };
        let build = self.build_once(source, supervisor)?;
        let folder = match &*build {
            Build::Refused(said) => return Ok(CRuns::Refused(said.clone())),
            Build::Made(folder) => folder.path(),
        };
        let mut runs = Vec::new();
        for input in inputs {
            let command = Command::new(folder.join(PROGRAM));
            let (ending, output) = supervisor.run(command, folder, input, limit)?;
            let has_hung = ending == Ending::Stopped;
            runs.push(Run { ending, output, files: Vec::new() });
            if has_hung {
                break;
            }
        }
        Ok(CRuns::Ran(runs))
    }

    fn build_once(&self, source: CSource, supervisor: &Supervisor) -> io::Result<Arc<Build>> {
        if let Some(known) = self.builds.lock().expect("no thread panics").get(&source) {
            return Ok(Arc::clone(known));
        }
        let new = Arc::new(build(self.name, &source, supervisor)?);
        self.builds.lock().expect("no thread panics").insert(source, Arc::clone(&new));
        Ok(new)
    }
}

fn build(compiler: &str, source: &CSource, supervisor: &Supervisor) -> io::Result<Build> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    fs::write(folder.join("test.c"), &source.code)?;
    fs::write(folder.join("header.h"), &source.header)?;
    let mut command = Command::new(compiler);
    command.args(["-w", "-include", "header.h", "test.c", "-o", PROGRAM]).env("LC_ALL", "C");
    let (ending, said) = supervisor.run(command, folder, "", COMPILE_TIME)?;
    Ok(if ending == Ending::Exited(0) { Build::Made(scratch) } else { Build::Refused(said) })
}
