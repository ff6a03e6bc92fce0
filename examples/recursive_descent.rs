//! A recursive-descent recogniser for both editions of Cimple, with one function for each rule of
//! the course's grammar. It is the kind of parser that the course asks for, and the thing to set
//! beside `grammar/cimple.lalrpop`. It builds nothing, and stops at the first error.
//!
//! ```sh
//! cargo run --example recursive_descent -- 2022 examples/primes.ci
//! ```

use std::process::ExitCode;

#[rustfmt::skip]
const KEYWORDS: [&str; 21] = [
    "program", "declare", "if", "else", "while", "switchcase", "forcase", "incase", "case", "default",
    "not", "and", "or", "function", "procedure", "call", "return", "in", "inout", "input", "print",
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Name,
    Integer,
    /// A keyword or punctuation, known by its text.
    Fixed,
    End,
}

struct Parser<'a> {
    is_2021: bool,
    /// The text after the current token.
    rest: &'a str,
    kind: Kind,
    token: &'a str,
}

type Parsed = Result<(), String>;

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (is_2021, file) = match &arguments[..] {
        [edition, file] if edition == "2021" || edition == "2022" => (edition == "2021", file),
        _ => return complain(2, "usage: recursive_descent 2021|2022 FILE"),
    };
    let Ok(bytes) = std::fs::read(file) else { return complain(2, &format!("cannot read {file}")) };
    match recognise(&String::from_utf8_lossy(&bytes), is_2021) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => complain(1, &format!("{file}:{message}")),
    }
}

/// An error starts with its line.
pub fn recognise(text: &str, is_2021: bool) -> Parsed {
    let rest = text.trim_start_matches('\u{FEFF}');
    let mut parser = Parser { is_2021, rest, kind: Kind::End, token: "" };
    parser.advance().and_then(|()| parser.program()).map_err(|message| {
        let line = 1 + text[..text.len() - parser.rest.len()].matches('\n').count();
        format!("{line}: {message}")
    })
}

fn complain(status: u8, message: &str) -> ExitCode {
    eprintln!("{message}");
    status.into()
}

impl Parser<'_> {
    // ---- The lexer ----

    fn advance(&mut self) -> Parsed {
        self.rest = self.rest.trim_ascii_start();
        while let Some(comment) = self.rest.strip_prefix('#') {
            self.rest =
                comment.split_once('#').ok_or("a comment is not closed")?.1.trim_ascii_start();
        }
        let run = |holds: fn(&u8) -> bool| self.rest.bytes().take_while(holds).count();
        let (kind, length) = match self.rest.as_bytes() {
            [] => (Kind::End, 0),
            [b'a'..=b'z' | b'A'..=b'Z', ..] => (Kind::Name, run(u8::is_ascii_alphanumeric)),
            [b'0'..=b'9', ..] => (Kind::Integer, run(u8::is_ascii_digit)),
            [b':' | b'<' | b'>', b'=', ..] | [b'<', b'>', ..] => (Kind::Fixed, 2),
            [first, ..] if b"+-*/=<>;,.()[]{}".contains(first) => (Kind::Fixed, 1),
            _ => return Err("a character that has no meaning".into()),
        };
        (self.token, self.rest) = self.rest.split_at(length);
        self.kind =
            if kind == Kind::Name && KEYWORDS.contains(&self.token) { Kind::Fixed } else { kind };
        match self.kind {
            Kind::Name if length > 30 => Err("a name is too long".into()),
            Kind::Integer if self.token.parse::<u32>().is_err() => {
                Err("a constant is too large".into())
            }
            _ => Ok(()),
        }
    }

    /// Takes the token if it is one of these.
    fn accept(&mut self, tokens: &[&str]) -> Result<bool, String> {
        if tokens.contains(&self.token) { self.advance().map(|()| true) } else { Ok(false) }
    }

    fn expect(&mut self, tokens: &[&str]) -> Parsed {
        if self.accept(tokens)? { Ok(()) } else { self.fail(&tokens.join(" or ")) }
    }

    fn fail(&self, expected: &str) -> Parsed {
        Err(format!("expected {expected}, found `{}`", self.token))
    }

    fn name(&mut self) -> Parsed {
        if self.kind == Kind::Name { self.advance() } else { self.fail("a name") }
    }

    // ---- Shapes that several rules have ----

    /// open inner close
    fn between(&mut self, open: &str, inner: fn(&mut Self) -> Parsed, close: &str) -> Parsed {
        self.expect(&[open])?;
        inner(self)?;
        self.expect(&[close])
    }

    /// item {separator item}
    fn separated(&mut self, item: fn(&mut Self) -> Parsed, separators: &[&str]) -> Parsed {
        item(self)?;
        while self.accept(separators)? {
            item(self)?;
        }
        Ok(())
    }

    /// open [item {"," item}] close
    fn list(&mut self, open: &str, item: fn(&mut Self) -> Parsed, close: &str) -> Parsed {
        self.expect(&[open])?;
        if self.token != close {
            self.separated(item, &[","])?;
        }
        self.expect(&[close])
    }

    // ---- The rules ----

    fn program(&mut self) -> Parsed {
        self.expect(&["program"])?;
        self.name()?;
        self.block()?;
        self.expect(&["."])?;
        if self.kind == Kind::End { Ok(()) } else { self.fail("the end of the file") }
    }

    fn block(&mut self) -> Parsed {
        if !self.is_2021 {
            self.expect(&["{"])?;
        }
        while self.token == "declare" {
            self.list("declare", Self::name, ";")?;
        }
        while self.accept(&["function", "procedure"])? {
            self.subprogram()?;
        }
        if self.is_2021 {
            return self.body();
        }
        self.sequence()?;
        self.expect(&["}"])
    }

    fn subprogram(&mut self) -> Parsed {
        self.name()?;
        self.list("(", Self::formal, ")")?;
        self.block()
    }

    fn formal(&mut self) -> Parsed {
        self.expect(&["in", "inout"])?;
        self.name()
    }

    fn sequence(&mut self) -> Parsed {
        self.separated(Self::statement, &[";"])
    }

    fn body(&mut self) -> Parsed {
        if self.token == "{" {
            return self.between("{", Self::sequence, "}");
        }
        self.statement()?;
        self.expect(&[";"])
    }

    fn statement(&mut self) -> Parsed {
        if self.kind == Kind::Name {
            self.name()?;
            self.expect(&[":="])?;
            self.expression()
        } else if self.accept(&["if"])? {
            self.between("(", Self::condition, ")")?;
            self.body()?;
            if self.accept(&["else"])? { self.body() } else { Ok(()) }
        } else if self.accept(&["while"])? {
            self.guarded_body()
        } else if self.accept(&["switchcase", "forcase"])? {
            self.arms()?;
            self.expect(&["default"])?;
            self.body()
        } else if self.accept(&["incase"])? {
            self.arms()
        } else if self.accept(&["call"])? {
            self.name()?;
            self.actuals()
        } else if self.accept(&["return", "print"])? {
            self.between("(", Self::expression, ")")
        } else if self.accept(&["input"])? {
            self.between("(", Self::name, ")")
        } else {
            Ok(())
        }
    }

    fn arms(&mut self) -> Parsed {
        while self.accept(&["case"])? {
            self.guarded_body()?;
        }
        Ok(())
    }

    fn guarded_body(&mut self) -> Parsed {
        self.between("(", Self::condition, ")")?;
        self.body()
    }

    fn actuals(&mut self) -> Parsed {
        self.list("(", Self::actual, ")")
    }

    fn actual(&mut self) -> Parsed {
        if self.accept(&["in"])? {
            return self.expression();
        }
        self.expect(&["inout"])?;
        self.name()
    }

    fn condition(&mut self) -> Parsed {
        self.separated(Self::boolterm, &["or"])
    }

    fn boolterm(&mut self) -> Parsed {
        self.separated(Self::boolfactor, &["and"])
    }

    fn boolfactor(&mut self) -> Parsed {
        if self.accept(&["not"])? || self.token == "[" {
            return self.between("[", Self::condition, "]");
        }
        self.expression()?;
        self.expect(&["=", "<>", "<", ">", "<=", ">="])?;
        self.expression()
    }

    fn expression(&mut self) -> Parsed {
        self.accept(&["+", "-"])?;
        self.separated(Self::term, &["+", "-"])
    }

    fn term(&mut self) -> Parsed {
        self.separated(Self::factor, &["*", "/"])
    }

    fn factor(&mut self) -> Parsed {
        match self.kind {
            Kind::Integer => self.advance(),
            Kind::Name => {
                self.name().and_then(|()| if self.token == "(" { self.actuals() } else { Ok(()) })
            }
            _ if self.token == "(" => self.between("(", Self::expression, ")"),
            _ => self.fail("an expression"),
        }
    }
}
