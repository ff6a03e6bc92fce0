//! The command line. Scripts depend on it: add to it, but change nothing.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

use cimple::{Edition, Language};
use clap::builder::{PossibleValuesParser, ValueParser};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint};

use super::command_line::EXAMPLE;

/// A compiler for Cimple and the other teaching languages of the University of Ioannina
#[derive(Parser)]
#[command(
    name = "cimple",
    version,
    arg_required_else_help = true,
    after_help = "\
`cimple FILE` is short for `cimple build FILE`. As FILE, `-` is standard input.

Examples:
  cimple run primes.ci               run it, with nothing else installed
  cimple primes.ci                   write primes.asm, for MARS or SPIM
  cimple check --std 2022 *.ci       hold files to the course's grammar
  cimple show int primes.ci          print the quads

Exit status: 0 success, 1 errors in the source, 2 bad usage or a file that cannot be
read or written, 3 a run-time error."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// The language [default: by the file's extension, or else Cimple]
    #[arg(long, global = true, value_parser = one_of(Language::all()))]
    pub lang: Option<String>,
    /// Accept exactly that year's grammar
    #[arg(long, global = true, value_name = "YEAR", value_parser = one_of(Edition::all()))]
    pub std: Option<String>,
    /// Use the language of this grammar file; `cimple grammar --source` prints one to edit
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub grammar: Option<PathBuf>,
    /// What has been made of that file.
    #[arg(skip)]
    pub loaded: Option<Language>,
    /// When to colour messages. NO_COLOR turns `auto` off
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: Color,
    /// How to write errors and warnings
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub message_format: Format,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a file to assembly, C or the course's listings
    #[command(after_help = "\
Examples:
  cimple build primes.ci                       write primes.asm, for MARS or SPIM
  cimple build primes.ci --target riscv -O     optimized, for RARS
  cimple build primes.ci --emit asm,int,sym,c  write all four files
  cimple build primes.ci -o -                  print the assembly")]
    Build(Build),

    /// Run a source, or anyone's assembly or quads, with nothing else installed
    #[command(after_help = "\
Examples:
  cimple run primes.ci                        in the interpreter
  echo 10 | cimple run factorial.ci
  cimple run primes.ci --target riscv --stats compile it, and simulate the assembly
  cimple run mine.asm --trace                 your compiler's MIPS or RISC-V
  cimple run primes.ci --quads mine.int       your compiler's quads
  cimple run endless.ci --max-steps 1000000")]
    Run(RunArgs),

    /// Report errors and warnings, and write nothing
    #[command(after_help = "\
Examples:
  cimple check primes.ci
  cimple check --syntax-only --std 2021 tests/*.ci
  cimple check --message-format json primes.ci")]
    Check(CheckArgs),

    /// Mend the mistakes whose fix is certain, in the files themselves
    #[command(after_help = "\
Examples:
  cimple fix primes.ci
  cimple fix --diff homework            only show what would change in a folder

Exit status: 0 no errors are left, 1 some are.")]
    Fix(FixArgs),

    /// Explain the code of an error or a warning, with an example
    #[command(after_help = "\
Examples:
  cimple explain missing-semicolon")]
    Explain {
        /// What a message has in brackets
        code: String,
    },

    /// Print one stage of the compiler's work
    #[command(after_help = "\
Examples:
  cimple show parse primes.ci           watch the LR parser
  cimple show int primes.ci -O          the quads, optimized
  cimple show cfg primes.ci -o cfg.svg  draw the basic blocks")]
    Show(Show),

    /// Print the grammar: its productions, its automaton, its sets or its file
    #[command(after_help = "\
Examples:
  cimple grammar
  cimple grammar --states --lang strange
  cimple grammar --source > mine.lalrpop     to edit, and then to use:
  cimple run try.ci --grammar mine.lalrpop")]
    Grammar(GrammarArgs),

    /// Find the bugs in your own compiler, from its parser to its assembly
    #[command(after_help = "\
Examples:
  cimple compare mine.py
  cimple compare mine.py --phases quads,asm --keep bugs
  cimple compare mine.py bugs                try the kept programs again
  cimple compare --class handed-in --out results
  cimple compare --with \"java Mine.java {}\"  any other command

Exit status: 0 no findings, 1 findings, 2 inconclusive or bad usage.")]
    Compare(Box<Compare>),

    /// Print a script that completes these commands in your shell
    #[command(after_help = "\
Examples:
  source <(cimple completions bash)
  cimple completions fish > ~/.config/fish/completions/cimple.fish")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct InputArgs {
    /// The source file, or `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// Optimize
    #[arg(short = 'O', long)]
    pub optimize: bool,
}

#[derive(Args)]
pub struct Build {
    #[command(flatten)]
    pub input: InputArgs,
    /// The instruction set. For C, use `--emit c`
    #[arg(long, default_value = "mips")]
    pub target: Isa,
    /// What to write, beside the source [default: asm, or what the extension after `-o` says]
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    pub emit: Vec<Emit>,
    /// Write the .c file as well
    #[arg(long)]
    pub gen_c: bool,
    /// The file for a single output, or `-` for standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
pub struct RunArgs {
    #[command(flatten)]
    pub input: InputArgs,
    /// Simulate this instruction set [default for assembly: what its text says]
    #[arg(long)]
    pub target: Option<Isa>,
    /// Run this listing of the source's quads instead of our own
    #[arg(long, value_name = "FILE", conflicts_with_all = ["target", "optimize"])]
    pub quads: Option<PathBuf>,
    /// Stop with an error after this many quads or instructions
    #[arg(long, value_name = "N")]
    pub max_steps: Option<u64>,
    /// Count the quads or instructions executed, on standard error
    #[arg(long)]
    pub stats: bool,
    /// Show each of them as it is executed, on standard error
    #[arg(long)]
    pub trace: bool,
}

#[derive(Args)]
pub struct CheckArgs {
    /// The source files or folders, or `-` for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Check only tokens and syntax, as the course's first assignment does
    #[arg(long)]
    pub syntax_only: bool,
}

#[derive(Args)]
pub struct FixArgs {
    /// The source files or folders. With `-`, it reads standard input and prints the result
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,
    /// Print the changes, and change no file
    #[arg(long)]
    pub diff: bool,
}

#[derive(Args)]
pub struct Show {
    pub stage: Stage,
    #[command(flatten)]
    pub input: InputArgs,
    /// The instruction set, for `asm`
    #[arg(long, default_value = "mips")]
    pub target: Isa,
    /// Write to this file. For `cfg`, a name that ends in .svg gives a picture
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

#[derive(Args)]
#[group(multiple = false)]
pub struct GrammarArgs {
    /// Print the LR states, with their items and actions
    #[arg(long)]
    pub states: bool,
    /// Print the FIRST and FOLLOW sets, and where recursive descent would need more lookahead
    #[arg(long)]
    pub first_follow: bool,
    /// Print the grammar file itself
    #[arg(long)]
    pub source: bool,
}

#[derive(Args)]
pub struct Compare {
    /// Your compiler's command line, with `{}` where the file goes. No shell runs it
    #[arg(long, value_name = "COMMAND")]
    pub with: Option<String>,
    /// Your compiler's Python script, unless `--with` is given. Then files or folders to try
    /// [default: generated programs]
    #[arg(value_name = "PATH", required_unless_present_any = ["with", "class"], value_hint = ValueHint::AnyPath)]
    pub paths: Vec<PathBuf>,
    /// Compare every submission in this folder. It runs their code with your own rights
    #[arg(long, value_name = "FOLDER", requires = "out", value_hint = ValueHint::DirPath)]
    #[arg(conflicts_with_all = ["with", "paths", "keep", "report"])]
    pub class: Option<PathBuf>,
    /// Where `--class` writes its reports, a spreadsheet and a page
    #[arg(long, value_name = "FOLDER", requires = "class", value_hint = ValueHint::DirPath)]
    #[arg(conflicts_with_all = ["with", "paths"])]
    pub out: Option<PathBuf>,
    /// On a terminal, show every finding in full, and not only the first few
    #[arg(long)]
    pub all: bool,
    /// What to test [default: all that your compiler has]
    #[arg(long, value_delimiter = ',')]
    pub phases: Vec<PhaseName>,
    /// Save each finding's program there, with its input and output
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    pub keep: Option<PathBuf>,
    /// Write the result there too, as JSON
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// The fixed name, or names, that your compiler opens
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub file_name: Vec<String>,
    /// The line that your compiler reads from standard input, with `{}` for the file
    #[arg(long, value_name = "TEXT")]
    pub stdin: Option<String>,
    /// Only output that matches this means "accepted", whatever the exit status
    #[arg(long, value_name = "REGEX")]
    pub accepts: Option<String>,
    /// Output that matches this means "rejected", whatever the exit status
    #[arg(long, value_name = "REGEX")]
    pub rejects: Option<String>,
    /// Chooses the generated programs
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// A run that uses more CPU time counts as a hang
    #[arg(long, value_name = "SECONDS", default_value = "3", value_parser = seconds)]
    pub timeout: std::time::Duration,
    /// About how long to spend on random programs and shrinking, after the fixed programs
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub budget: std::time::Duration,
}

fn seconds(text: &str) -> Result<std::time::Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..1e7).contains(seconds));
    seconds.map(std::time::Duration::from_secs_f64).ok_or("give a positive number of seconds")
}

#[derive(Clone, Copy, ValueEnum)]
pub enum PhaseName {
    Syntax,
    Names,
    Quads,
    C,
    Asm,
}

impl From<PhaseName> for cimple::unstable::Phase {
    fn from(name: PhaseName) -> Self {
        match name {
            PhaseName::Syntax => Self::Syntax,
            PhaseName::Names => Self::Names,
            PhaseName::Quads => Self::Quads,
            PhaseName::C => Self::C,
            PhaseName::Asm => Self::Assembly,
        }
    }
}

/// How a language or an edition is written as an argument.
pub fn as_argument(choice: impl Display) -> String {
    choice.to_string().to_lowercase()
}

fn one_of(choices: impl Iterator<Item = impl Display>) -> PossibleValuesParser {
    PossibleValuesParser::new(choices.map(as_argument).collect::<BTreeSet<_>>())
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Color {
    Auto,
    Always,
    Never,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Human,
    Short,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Isa {
    Mips,
    Riscv,
}

impl From<Isa> for cimple::Target {
    fn from(isa: Isa) -> Self {
        match isa {
            Isa::Mips => Self::Mips,
            Isa::Riscv => Self::RiscV,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
pub enum Emit {
    Asm,
    Int,
    Sym,
    C,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Stage {
    /// Each token's position, kind and text
    Tokens,
    /// The LR parser's moves
    Parse,
    /// The abstract syntax tree
    Ast,
    /// The symbol table
    Sym,
    /// The quads
    Int,
    /// The basic blocks, as Graphviz DOT or SVG
    Cfg,
    /// The program in C
    C,
    /// The assembly
    Asm,
}

/// Parses the arguments, with `build` put in where no command is named.
pub fn parse() -> Result<Cli, clap::Error> {
    // On Windows no shell expands a pattern such as `*.ci`, so `wild` does.
    let mut arguments: Vec<OsString> = wild::args_os().collect();
    if has_command_in_single_quotes(&arguments) {
        let message =
            format!("this shell does not know single quotes: use double quotes, as in `{EXAMPLE}`");
        return Err(Cli::command().error(ErrorKind::InvalidValue, message));
    }
    if first_operand(&arguments).is_some_and(is_file_name) {
        arguments.insert(1, "build".into());
    }
    let mut command = Cli::command();
    if arguments.iter().any(|word| word.to_string_lossy().starts_with("--grammar")) {
        // That file has a name and years of its own.
        for option in ["lang", "std"] {
            command = command.mut_arg(option, |option| option.value_parser(ValueParser::string()));
        }
    }
    let parsed =
        command.try_get_matches_from(arguments).and_then(|found| Cli::from_arg_matches(&found));
    parsed.map_err(|mut error| {
        let says = |kind, start| matches!(error.get(kind), Some(ContextValue::String(text)) if text.starts_with(start));
        if says(ContextKind::InvalidArg, "--target") && says(ContextKind::InvalidValue, "c") {
            let tip = "for C, use `--emit c` or `cimple show c`".into();
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip]));
        }
        error
    })
}

/// cmd.exe splits `--with 'py mine.py {}'` at its spaces, and leaves the quotes in.
fn has_command_in_single_quotes(arguments: &[OsString]) -> bool {
    let words: Vec<_> = arguments.iter().map(|word| word.to_string_lossy()).collect();
    let Some(option) = words.iter().position(|word| word.starts_with("--with")) else {
        return false;
    };
    let value = match words[option].strip_prefix("--with=") {
        Some(value) => value,
        None => words.get(option + 1).map_or("", |value| value),
    };
    let is_left_open = value.starts_with('\'') && value.matches('\'').count() == 1;
    is_left_open && words[option + 1..].iter().any(|word| word.ends_with('\''))
}

/// The commands, with the options of `build` at the top too, as `cimple FILE` takes them.
pub fn with_short_form() -> clap::Command {
    let command = Cli::command();
    let build = command.find_subcommand("build").into_iter().flat_map(clap::Command::get_arguments);
    let options: Vec<clap::Arg> = build.filter(|option| !option.is_positional()).cloned().collect();
    command.args(options)
}

fn first_operand(arguments: &[OsString]) -> Option<&OsString> {
    let command = with_short_form();
    let takes_value = |word: &str| {
        let is_named = |option: &&clap::Arg| {
            option.get_long().is_some_and(|long| word.strip_prefix("--") == Some(long))
                || option
                    .get_short()
                    .is_some_and(|short| word.replacen('O', "", 1) == format!("-{short}"))
        };
        command
            .get_arguments()
            .find(is_named)
            .is_some_and(|option| option.get_action().takes_values())
    };
    let mut words = arguments.iter().skip(1);
    while let Some(word) = words.next() {
        match word.to_string_lossy().as_ref() {
            "--" => return words.next(),
            option if option.starts_with('-') && option != "-" => {
                if takes_value(option) {
                    words.next();
                }
            }
            _ => return Some(word),
        }
    }
    None
}

/// A bare word that names no file is more likely a misspelt command, and clap has advice for that.
fn is_file_name(word: &OsString) -> bool {
    let text = word.to_string_lossy();
    let is_command = text == "help" || Command::has_subcommand(&text);
    !is_command
        && (!text.chars().all(|c| c.is_ascii_lowercase()) || std::path::Path::new(word).exists())
}
