//! What `compare` needs from the outside world: a way to run the compiler under test.

use crate::language::Language;

/// The compiler under test. It is called from several threads at once.
pub trait Compiler: Sync {
    /// Runs it on a program. `None` if the time for this stage is over.
    fn compile(&self, text: &str, language: Language, delivery: &Delivery) -> Option<Run>;

    /// Whether `trace` can work.
    fn can_trace(&self) -> bool {
        false
    }

    /// Runs it on a program under a tracer, and returns the JSON that `trace.rs` reads.
    fn trace(&self, _text: &str, _language: Language, _delivery: &Delivery) -> Option<String> {
        None
    }

    /// Whether `run_c` can work.
    fn has_c_compiler(&self) -> bool;

    /// Compiles some C with `header` in front of it, and runs it on each input.
    fn run_c(&self, code: &str, header: &str, inputs: &[String]) -> Option<CRuns>;

    /// Announces the next stage, which must end once `percent` of the budget is used. With `None`
    /// it has no limit: its programs are a fixed set, and all of them are run.
    fn begin(&self, stage: &str, runs: Option<usize>, percent: Option<u32>);

    /// Makes `compile` run the user's own command from now on, with the whole time limit. Returns
    /// whether it has run anything else since the last call.
    fn stop_shortcuts(&self) -> bool {
        false
    }
}

/// How the program gets to the compiler.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Delivery {
    /// What to call the file. With several names there are several copies, and with none it is
    /// `test`, with the language's usual extension.
    pub names: Vec<String>,
    /// How `{}` is filled in.
    pub path: PathForm,
    /// What standard input holds.
    pub input: Input,
    /// The folders that it writes into, and expects to find.
    pub folders: Vec<String>,
}

/// How the file is named to the compiler.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PathForm {
    /// `test.ci`
    #[default]
    Relative,
    /// `/tmp/folder/test.ci`
    Absolute,
    /// `test`
    Stem,
}

/// What the compiler finds on its standard input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Input {
    /// No text at all.
    #[default]
    Nothing,
    /// A line, with `{}` for the file.
    Line(String),
    /// The program itself.
    Program,
}

/// One run of a command.
pub struct Run {
    /// How it ended.
    pub ending: Ending,
    /// What it printed, on either stream.
    pub output: Vec<u8>,
    /// The name and the contents of each file that it wrote.
    pub files: Vec<(String, Vec<u8>)>,
}

/// How a command ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// With this status.
    Exited(i32),
    /// By the signal or the system's exception that this describes.
    Killed(String),
    /// It took too long, or wrote too much.
    Stopped,
}

/// The result of [`Compiler::run_c`].
pub enum CRuns {
    /// What the C compiler said.
    Refused(Vec<u8>),
    /// A run for each input.
    Ran(Vec<Run>),
}
