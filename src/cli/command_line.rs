//! The command that runs a student's compiler: what `--with` gives, or Python and a script.

use std::env::{self, consts::EXE_SUFFIX};
use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{self, Path, PathBuf};
use std::process::Command;

use super::python::script;
use super::{CliResult, Failure, files};

/// Stands for the file.
pub const PLACEHOLDER: &str = "{}";

/// Double quotes work in cmd.exe, PowerShell and sh.
pub const EXAMPLE: &str = "--with \"python3 mine.py {}\"";

const SHELL_WORDS: [&str; 7] = ["|", "<", ">", "&&", "||", ";", "2>&1"];

pub struct CommandLine {
    words: Vec<String>,
    /// Which word is the script, if the command runs one with Python.
    script_position: Option<usize>,
    /// A `PYTHONPATH` for a script that needs one.
    python_path: Option<OsString>,
}

impl CommandLine {
    pub fn parse(text: &str) -> CliResult<Self> {
        let trouble = |message: &str| Failure::Trouble(format!("`--with` {message}"));
        let words = if cfg!(windows) { split_as_on_windows(text) } else { shlex::split(text) };
        let mut words = words.ok_or_else(|| trouble("has a quote that is not closed"))?;
        if words.is_empty() {
            return Err(trouble(&format!("is empty: give a command, as in `{EXAMPLE}`")));
        }
        if let Some(word) = words.iter().find(|word| SHELL_WORDS.contains(&word.as_str())) {
            return Err(trouble(&format!(
                "has `{word}`, but no shell runs the command: put it in a script, and name that"
            )));
        }
        // As in cmd.exe, `mine` stands for a `mine.exe` in the current folder.
        let with_suffix = format!("{}{EXE_SUFFIX}", words[0]);
        if Path::new(&with_suffix).is_file() {
            words[0] = with_suffix;
        }
        for (index, word) in words.iter_mut().enumerate() {
            make_absolute(word, index == 0);
        }
        if !words.iter().any(|word| word.contains(PLACEHOLDER)) {
            words.push(PLACEHOLDER.to_owned());
        }
        Ok(Self::new(words))
    }

    /// For `cimple compare mine.py`.
    pub fn for_script(path: &Path) -> CliResult<Self> {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("py")) {
            return Err(Failure::Trouble(format!(
                "{} is not a Python script: name your compiler first, as in `cimple compare mine.py`, or give its command, as in `{EXAMPLE}`",
                files::name(path)
            )));
        }
        let script = fs::read(path)
            .and_then(|_| path::absolute(path))
            .map_err(|error| files::trouble("read", path, &error))?;
        let python = script::find_interpreter().ok_or_else(|| {
            Failure::Trouble(format!(
                "Python 3 was not found: install it, or give its path in a command, as in `{EXAMPLE}`"
            ))
        })?;
        let script = script.to_string_lossy().into_owned();
        Ok(Self::new(vec![python.to_owned(), script, PLACEHOLDER.to_owned()]))
    }

    fn new(words: Vec<String>) -> Self {
        let script_position = script::position_in(&words);
        let script = script_position.map(|position| Path::new(&words[position]));
        let python_path = script.and_then(script::project_root).and_then(python_path_with);
        Self { words, script_position, python_path }
    }

    pub fn for_file(&self, path: &str) -> Command {
        let mut command = self.program();
        command.args(self.words[1..].iter().map(|word| word.replace(PLACEHOLDER, path)));
        command
    }

    pub fn is_python_script(&self) -> bool {
        self.script_position.is_some()
    }

    /// The user's Python and its options, running `our_script` with the user's script as its argument.
    pub fn with_script_under(&self, our_script: &Path) -> Command {
        let position = self.script_position.expect("a Python script");
        let mut command = self.program();
        command.args(&self.words[1..position]).arg(our_script).arg(&self.words[position]);
        command
    }

    /// The words that follow the script.
    pub fn script_arguments(&self, path: &str) -> Vec<String> {
        let position = self.script_position.expect("a Python script");
        self.words[position + 1..].iter().map(|word| word.replace(PLACEHOLDER, path)).collect()
    }

    /// The first word, in the environment that every run gets.
    fn program(&self) -> Command {
        let mut command = Command::new(&self.words[0]);
        // Python's output then keeps its order, and no cache is left beside the student's script.
        command.env("PYTHONUNBUFFERED", "1").env("PYTHONDONTWRITEBYTECODE", "1");
        // Otherwise a set of strings has another order in each run.
        if env::var_os("PYTHONHASHSEED").is_none() {
            command.env("PYTHONHASHSEED", "0");
        }
        if let Some(python_path) = &self.python_path {
            command.env("PYTHONPATH", python_path);
        }
        command
    }

    pub fn cannot_start(&self, error: &io::Error) -> Failure {
        let program = &self.words[0];
        let advice = match error.kind() {
            io::ErrorKind::NotFound if Path::new(program).exists() => format!(
                "it is here but not on the PATH, or its `#!` line is wrong; try `./{program}`, or name its interpreter"
            ),
            io::ErrorKind::NotFound if cfg!(windows) && program.starts_with("python") => {
                "it was not found; on Windows, Python is usually called `py`".to_owned()
            }
            io::ErrorKind::NotFound => {
                "it was not found; check its spelling, and that it is installed".to_owned()
            }
            _ => format!("{error}; if it is a script, name its interpreter, as in `{EXAMPLE}`"),
        };
        Failure::Trouble(format!("cannot start `{program}`: {advice}"))
    }
}

/// The user's own `PYTHONPATH`, and then `root`.
fn python_path_with(root: PathBuf) -> Option<OsString> {
    let mut folders = Vec::new();
    if let Some(own) = env::var_os("PYTHONPATH").filter(|own| !own.is_empty()) {
        folders.extend(env::split_paths(&own));
    }
    folders.push(root);
    env::join_paths(folders).ok()
}

/// A backslash belongs to a path, and escapes nothing. A `'` quotes only at the start of a word,
/// since a folder's name may have one. `None` if a quote is not closed.
fn split_as_on_windows(text: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut open_quote = None;
    for c in text.chars() {
        if open_quote == Some(c) {
            open_quote = None;
        } else if open_quote.is_none() && (c == '"' || c == '\'' && word.is_none()) {
            open_quote = Some(c);
            word.get_or_insert_default();
        } else if open_quote.is_none() && c.is_whitespace() {
            words.extend(word.take());
        } else {
            word.get_or_insert_default().push(c);
        }
    }
    words.extend(word);
    open_quote.is_none().then_some(words)
}

/// The command runs in another folder, so a relative path would not work. It may follow a `=`.
fn make_absolute(word: &mut String, is_program: bool) {
    let mut start = 0;
    if word.starts_with('-')
        && let Some(equals) = word.find('=')
    {
        start = equals + 1;
    }
    let path = Path::new(&word[start..]);
    // A bare program is looked up on the PATH, and a bare word beside a folder of that name is
    // more likely a subcommand. On Windows, `/c` is an option.
    let is_on_the_path = is_program && !word.contains(|c| c == '.' || path::is_separator(c));
    let is_subcommand = path.is_dir() && ["run", "check", "build", "test"].contains(&word.as_str());
    if path.exists()
        && !word[start..].starts_with('/')
        && !is_on_the_path
        && !is_subcommand
        && let Ok(absolute) = path::absolute(path)
    {
        word.replace_range(start.., &absolute.to_string_lossy());
    }
}

#[cfg(test)]
mod tests {
    use super::split_as_on_windows;

    #[test]
    fn windows_paths_keep_their_backslashes_and_apostrophes() {
        let words = split_as_on_windows(r#"py 'my work\a.py' C:\O'Neil\b "c d"\e {}"#).unwrap();
        assert_eq!(words, ["py", r"my work\a.py", r"C:\O'Neil\b", r"c d\e", "{}"]);
        assert_eq!(split_as_on_windows("py \"a"), None);
    }
}
