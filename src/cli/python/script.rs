//! Tells whether a command runs a Python script, and what that script needs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use regex::Regex;

static INTERPRETER: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"(?i)^(py|python[0-9.]*)(\.exe)?$"));

/// The options of one word after which a script runs as usual, unlike `-c`, `-i` and `-m`.
/// `-3.12` is for the `py` of Windows.
static OPTION: LazyLock<Regex> = LazyLock::new(|| pattern(r"^-([BbEIOPsSqu]+|[WX].+|3[-.0-9]*)$"));

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

/// Which of a command's words is the script, if the command is Python, its options and a file.
pub fn position_in(words: &[String]) -> Option<usize> {
    let program = Path::new(words.first()?).file_name()?.to_str()?;
    if !INTERPRETER.is_match(program) {
        return None;
    }
    let mut position = 1;
    loop {
        let word = words.get(position)?;
        if word == "-W" || word == "-X" {
            position += 2;
        } else if OPTION.is_match(word) {
            position += 1;
        } else {
            return Path::new(word).is_file().then_some(position);
        }
    }
}

/// The name of this machine's Python 3. Each is tried, since Windows has a `python3` that only
/// opens its app store.
pub fn find_interpreter() -> Option<&'static str> {
    let names: &[&str] =
        if cfg!(windows) { &["py", "python", "python3"] } else { &["python3", "python"] };
    names.iter().copied().find(|name| {
        let mut command = Command::new(name);
        command.args(["-c", "import sys; sys.exit(sys.version_info[0] < 3)"]).stdin(Stdio::null());
        command.output().is_ok_and(|output| output.status.success())
    })
}

/// The folder that must be in `PYTHONPATH` for a script that imports through the name of a folder
/// that it is in, as when `src/compiler.py` imports `src.lexer`. An IDE puts it there unasked.
pub fn project_root(script: &Path) -> Option<PathBuf> {
    let script = std::path::absolute(script).ok()?;
    let text = String::from_utf8_lossy(&fs::read(&script).ok()?).into_owned();
    let own_folder = script.parent()?;
    for folder in own_folder.ancestors() {
        let name = folder.file_name()?.to_str()?;
        let escaped = regex::escape(name);
        let import = pattern(&format!(r"(?m)^\W*(from\s+{escaped}[.\s]|import\s+{escaped}\.)"));
        let is_found_anyway = own_folder.join(name).is_dir();
        if import.is_match(&text) && !is_found_anyway {
            return folder.parent().map(Path::to_owned);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::position_in;

    #[test]
    fn only_python_with_plain_options_and_a_file_is_a_script() {
        let rows = [
            ("python3 FILE {}", Some(1)),
            ("/usr/bin/python3.12 -u -X utf8 -Wignore FILE -m {}", Some(5)),
            ("PY.EXE -3.12 FILE", Some(2)),
            ("python3 -m FILE", None),
            ("python3 -i FILE", None),
            ("python3 missing.py", None),
            ("python3 -X", None),
            ("pythonic FILE", None),
        ];
        for (command, position) in rows {
            let words: Vec<String> =
                command.split(' ').map(|word| word.replace("FILE", file!())).collect();
            assert_eq!(position_in(&words), position, "{command}");
        }
    }
}
