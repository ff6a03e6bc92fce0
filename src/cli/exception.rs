//! Finds an uncaught exception in what a student's compiler printed, and tells whether it was meant.

use std::sync::LazyLock;

use regex::Regex;

/// How Python, Java and Rust report one. Each pattern captures the exception's own words, and leaves
/// out the stack trace, whose files and functions have names such as `parse` in any parser.
static REPORTS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
    [
        r"Traceback \(most recent call last\):\r?\n(?:[ \t].*\n)*(\S.*)",
        r#"Exception in thread ".*?" (?:[\w$]+\.)*(.*)"#,
        r"thread '.*panicked at .*:\r?\n(.*)",
    ]
    .map(pattern)
});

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

fn pattern(text: &str) -> Regex {
    Regex::new(text).expect("a valid pattern")
}

/// Its type, where it has one, and the first line of its message.
pub struct Exception<'a>(pub &'a str);

impl<'a> Exception<'a> {
    /// Of a chain of exceptions, the last is the one that ended the program.
    pub fn find(output: &'a str) -> Option<Self> {
        let reports = REPORTS.iter().flat_map(|report| report.captures_iter(output));
        let words = reports.filter_map(|report| report.get(1)).max_by_key(regex::Match::start)?;
        Some(Self(words.as_str().trim_end()))
    }

    /// Whether it is the compiler's way to report an error in the program.
    pub fn is_deliberate(&self, rejects: Option<&Regex>) -> bool {
        // The name of its type would match a pattern such as `Error`, and so hide every crash.
        let message = match self.0.split_once(':').unwrap_or((self.0, "")) {
            (kind, message) if is_type(kind) => message.trim_start(),
            _ => self.0,
        };
        !BUILT_IN.is_match(self.0)
            && (ABOUT_SYNTAX.is_match(self.0)
                || rejects.is_some_and(|rejects| rejects.is_match(message)))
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
}
