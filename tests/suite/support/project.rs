//! A copy of the project, to edit and build.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, MutexGuard};

use super::command::{Ran, run};
use super::in_project;
use super::runners::{run_c, run_mips_and_riscv};

/// The tests take turns with one copy, so that its dependencies are compiled only once.
static TURN: Mutex<()> = Mutex::new(());

pub struct Project {
    root: PathBuf,
    _turn: MutexGuard<'static, ()>,
}

fn copy(from: &Path, to: &Path) {
    if from.is_file() {
        fs::create_dir_all(to.parent().unwrap()).unwrap();
        // A file that is written again is compiled again.
        if fs::read(to).ok() != Some(fs::read(from).unwrap()) {
            fs::write(to, fs::read(from).unwrap()).unwrap();
        }
        return;
    }
    // What an earlier run has left, and the project no longer has.
    for entry in fs::read_dir(to).into_iter().flatten() {
        let entry = entry.unwrap();
        if !from.join(entry.file_name()).exists() {
            fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path())).unwrap();
        }
    }
    for entry in fs::read_dir(from).unwrap() {
        let entry = entry.unwrap();
        copy(&entry.path(), &to.join(entry.file_name()));
    }
}

impl Project {
    pub fn fresh() -> Self {
        let turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("experiments");
        for name in
            ["Cargo.toml", "Cargo.lock", "build.rs", "grammar", "src", "docs/diagnostics.md"]
        {
            copy(&in_project(name), &root.join(name));
        }
        Self { root, _turn: turn }
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.root.join(name)).unwrap().replace("\r\n", "\n")
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.root.join(name), text).unwrap();
    }

    /// Replaces text that the file has just once.
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert_eq!(text.matches(old).count(), 1, "{name} must have this just once:\n{old}");
        self.write(name, &text.replace(old, new));
    }

    pub fn build(&self) -> Ran {
        let arguments = ["build", "--quiet", "--locked", "--color=never", "--target-dir", "target"];
        run(Command::new(env!("CARGO")).args(arguments).current_dir(&self.root), "")
    }

    pub fn build_cleanly(&self) {
        let built = self.build();
        assert!(built.status == 0 && !built.stderr.contains("warning"), "{}", built.stderr);
    }

    /// Runs the changed compiler, with `text` on its standard input.
    pub fn cimple(&self, arguments: &str, text: &str) -> Ran {
        run(Command::new(self.binary()).args(shlex::split(arguments).unwrap()), text)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn binary(&self) -> PathBuf {
        self.path("target/debug/cimple")
    }

    /// Runs a program on every back end, with and without `-O`.
    pub fn run_everywhere(&self, text: &str) -> Vec<Ran> {
        let mut runs = Vec::new();
        for optimize in ["", " -O"] {
            let show = |what: &str| self.cimple(&format!("show {what} -{optimize}"), text).stdout;
            runs.push(self.cimple(&format!("run -{optimize}"), text));
            runs.extend(run_c(&show("c"), &[""]));
            runs.extend(run_mips_and_riscv(&show("asm"), &show("asm --target riscv")));
        }
        runs
    }
}
