//! Finds an uncaught exception in what a student's compiler printed, and tells whether it was meant.

use std::sync::LazyLock;

use regex::{Captures, Regex};

use super::observation::pattern;

/// How Python, Java and Rust report one. `words` are the exception's own. They leave out the stack
/// trace, whose files and functions have names such as `parse` in any parser.
static REPORTS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
    [
        r"Traceback \(most recent call last\):\r?\n(?<trace>(?:[ \t].*\n)*)(?<words>\S.*)",
        r#"Exception in thread ".*?" (?:[\w$]+\.)*(?<words>.*)\n?(?<trace>(?:\s+at .*\n?)*)"#,
        r"thread '.*panicked at (?<trace>.*):\r?\n(?<words>.*)",
    ]
    .map(pattern)
});

/// A frame of a stack trace, in each of the three.
static FRAMES: LazyLock<[Regex; 3]> = LazyLock::new(|| {
    [
        r#"File "(?<file>.*)", line (?<line>\d+), in (?<function>\S+)"#,
        r"at (?<function>[\w$.]+)\((?<file>.*):(?<line>\d+)\)",
        r"^(?<file>.*?):(?<line>\d+):\d+(?<function>)$",
    ]
    .map(pattern)
});

/// Python quotes the line that raised the exception.
static RAISED: LazyLock<Regex> = LazyLock::new(|| pattern(r"\n\s+raise .*\n(?:[ ~^]+\r?\n)?$"));

/// Many parsers reject a program by throwing. The words of such an exception give it away.
static ABOUT_SYNTAX: LazyLock<Regex> = LazyLock::new(|| {
    pattern(r"(?i)syntax|pars(e|ing)|lex(er|ical)|expected|σφάλμα|λάθος|\bline \d+")
});

/// The language's own errors are bugs whatever they say, as in `NameError: name 'parse' is not defined`.
static BUILT_IN: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?x)
          ^(Attribute|FileNotFound|Import|Index|Key|ModuleNotFound|Name|Type|UnboundLocal|Unicode\w*)Error\b
        | ^ValueError:.*values\ to\ unpack
        | ^(ClassCast|\w*IndexOutOfBounds|NullPointer)Exception\b",
    )
});

pub struct Exception {
    /// Where the first report starts in the output.
    pub start: usize,
    /// Its type, where it has one, and the first line of its message.
    pub words: String,
    /// The student's own function and line, as in "`factor`, line 12 of mine.py".
    pub site: Option<String>,
    /// Whether the student's own code threw it on purpose.
    is_raised: bool,
}

impl Exception {
    /// Of a chain of exceptions, the last is the one that ended the program.
    pub fn find(output: &str) -> Option<Self> {
        for (report, frame) in REPORTS.iter().zip(FRAMES.iter()) {
            let Some(first) = report.find(output) else { continue };
            let last = report.captures_iter(output).last()?;
            let trace = &last["trace"];
            let mut frames: Vec<Captures> = frame.captures_iter(trace).collect();
            // Only Python puts the innermost frame last.
            if first.as_str().starts_with("Traceback") {
                frames.reverse();
            }
            let is_raised = RAISED.is_match(trace) && frames.first().is_some_and(is_own);
            let site = frames.iter().find(|frame| is_own(frame)).map(describe);
            let words = last["words"].trim_end().to_owned();
            return Some(Self { start: first.start(), words, site, is_raised });
        }
        None
    }

    /// Such as `IndexError`.
    pub fn kind(&self) -> &str {
        self.words.split(':').next().unwrap_or("")
    }

    /// Whether it is the compiler's way to report an error in the program.
    pub fn is_deliberate(&self, rejects: Option<&Regex>) -> bool {
        // The name of its type would match a pattern such as `Error`, and so hide every crash.
        let message = match self.words.split_once(':').unwrap_or((&self.words, "")) {
            (kind, message) if is_type(kind) => message.trim_start(),
            _ => &self.words,
        };
        let is_vouched_for = rejects.is_some_and(|rejects| rejects.is_match(message));
        let is_about_syntax = ABOUT_SYNTAX.is_match(&self.words);
        self.is_raised || !BUILT_IN.is_match(&self.words) && (is_about_syntax || is_vouched_for)
    }
}

/// Whether a frame is outside the language's own library.
fn is_own(frame: &Captures) -> bool {
    let file = frame["file"].replace('\\', "/").to_lowercase();
    let is_in_library = file.contains("/lib/") && file.contains("python");
    !is_in_library && !file.starts_with('<') && !frame["function"].starts_with("java.")
}

fn describe(frame: &Captures) -> String {
    let file = frame["file"].rsplit(['/', '\\']).next().unwrap_or("");
    let place = format!("line {} of {file}", &frame["line"]);
    match &frame["function"] {
        "" | "<module>" => place,
        function => format!("`{function}`, {place}"),
    }
}

fn is_type(word: &str) -> bool {
    word != "Error"
        && !word.contains(' ')
        && (word.ends_with("Error") || word.ends_with("Exception"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn python(words: &str) -> String {
        format!(
            "Parsing...\nTraceback (most recent call last):\n  File \"parser.py\", line 9, in parse\n    expected(';')\n{words}\nlate output\n"
        )
    }

    fn java(words: &str) -> String {
        format!("Exception in thread \"main\" {words}\n\tat Parser.parse(Parser.java:9)\n")
    }

    fn rust(words: &str) -> String {
        format!(
            "\nthread 'main' (7) panicked at src/parser.rs:9:5:\n{words}\nstack backtrace:\n   0: mine::Parser::expected\n"
        )
    }

    #[test]
    fn only_its_own_words_decide_whether_an_exception_is_deliberate() {
        let rejects = pattern("Error|Oops");
        let rows = [
            (python("SyntaxError: no"), true),
            (python("Exception: expected `;`"), true),
            (python("ValueError: Oops"), true),
            (python("Exception: Error in a declaration"), true),
            (python("ValueError: no") + &python("mine.ParseError"), true),
            (python("SyntaxError: no") + &python("RecursionError: too deep"), false),
            (python("AssertionError"), false),
            (python("NameError: name 'parse' is not defined"), false),
            (python("ValueError: too many values to unpack (expected 2)"), false),
            (java("cimple.SyntaxException: no"), true),
            (java("java.lang.RuntimeException: line 3: no"), true),
            (java("java.lang.StackOverflowError"), false),
            (java("parser.IllegalStateException: no"), false),
            (java("java.lang.NullPointerException: Cannot invoke \"Lexer.next()\""), false),
            (rust("expected `;`"), true),
            (rust("Oops: no"), true),
            (rust("index out of bounds: the len is 0 but the index is 0"), false),
        ];
        for (output, is_deliberate) in rows {
            for output in [output.replace('\n', "\r\n"), output] {
                let exception = Exception::find(&output).expect(&output);
                assert_eq!(exception.is_deliberate(Some(&rejects)), is_deliberate, "{output}");
            }
        }
        assert!(Exception::find("line 3: Exception is not declared\n").is_none());
    }

    #[test]
    fn it_names_the_students_function_and_line() {
        let in_library =
            "  File \"/usr/lib/python3.11/re.py\", line 2, in match\n    raise e\nKeyError: 1";
        let rows = [
            (python("KeyError: 1"), "`parse`, line 9 of parser.py"),
            (python(in_library), "`parse`, line 9 of parser.py"),
            (java("java.lang.StackOverflowError"), "`Parser.parse`, line 9 of Parser.java"),
            (rust("oh"), "line 9 of parser.rs"),
        ];
        for (output, site) in rows {
            assert_eq!(Exception::find(&output).unwrap().site.as_deref(), Some(site), "{output}");
        }
    }
}
