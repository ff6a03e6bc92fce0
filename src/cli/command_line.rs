//! The command that `--with` gives.

use std::io;
use std::path::Path;
use std::process::Command;

use super::{Failure, Outcome};

/// Stands for the file.
pub const PLACEHOLDER: &str = "{}";

const SHELL_WORDS: [&str; 7] = ["|", "<", ">", "&&", "||", ";", "2>&1"];

pub struct CommandLine {
    words: Vec<String>,
}

impl CommandLine {
    pub fn parse(text: &str) -> Outcome<Self> {
        let trouble = |message: &str| Failure::Trouble(format!("`--with` {message}"));
        // On Windows a backslash belongs to a path, and escapes nothing.
        let text = if cfg!(windows) { text.replace('\\', "/") } else { text.to_owned() };
        let mut words =
            shlex::split(&text).ok_or_else(|| trouble("has a quote that is not closed"))?;
        if words.is_empty() {
            return Err(trouble("is empty: give a command, as in `--with 'python3 mine.py {}'`"));
        }
        if let Some(word) = words.iter().find(|word| SHELL_WORDS.contains(&word.as_str())) {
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
        Ok(Self { words })
    }

    pub fn for_file(&self, path: &str) -> Command {
        let mut command = Command::new(&self.words[0]);
        command.args(self.words[1..].iter().map(|word| word.replace(PLACEHOLDER, path)));
        command
    }

    pub fn cannot_start(&self, error: &io::Error) -> Failure {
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
    let mut start = 0;
    if word.starts_with('-')
        && let Some(equals) = word.find('=')
    {
        start = equals + 1;
    }
    let path = Path::new(&word[start..]);
    // A bare program is looked up on the PATH, and a bare word beside a folder of that name is
    // more likely a subcommand.
    let is_on_the_path = is_program && !word.contains(['/', '.']);
    let is_subcommand = path.is_dir() && ["run", "check", "build", "test"].contains(&word.as_str());
    if path.exists()
        && !is_on_the_path
        && !is_subcommand
        && let Ok(absolute) = std::path::absolute(path)
    {
        word.replace_range(start.., &absolute.to_string_lossy());
    }
}
