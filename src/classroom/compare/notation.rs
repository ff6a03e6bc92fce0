//! Translates a test program into the compiler's language, by recursive descent.
//!
//! Test programs are kept as the inside of a main block, in one notation. It is much like Cimple
//! 2022 with braces round every body, and has these besides:
//!
//! - `do { } while ( )`, `exit` and `copy`;
//! - `{- -}` round a body that is to be written without its braces;
//! - `« »` round a statement that is in the compiler's language already.
//!
//! Each function gives `None` if the language's header has no phrase for something.

use std::sync::LazyLock;

use regex::Regex;

use super::observation::pattern;
use super::style::{Layout, Style, fill};
use crate::header::Phrase;

/// A word, with the space before it.
static WORD: LazyLock<Regex> =
    LazyLock::new(|| pattern(r"\s*(?:«[^»]*»|\{-|-\}|[:<>]=|<>|[0-9A-Za-z]+|\S)"));

const WIDEST_STATEMENT: usize = 64;

impl Style {
    /// `input` is what the program is going to read.
    pub fn write(self, block: &str, input: &[i32]) -> Option<String> {
        let name = if self.has_long_name { "demo" } else { "p" };
        Some(Translator::new(self, block, input).block(Phrase::Program, name, &[])? + "\n")
    }

    /// One statement by itself.
    pub fn statement(self, statement: &str) -> Option<String> {
        Translator::new(self, statement, &[]).statement()
    }
}

struct Translator<'a> {
    style: Style,
    /// Those that are left, the next one last.
    words: Vec<&'a str>,
    input: std::slice::Iter<'a, i32>,
    block: TranslatedBlock<'a>,
}

/// What the statements and the heading of a block must know of each other.
#[derive(Default)]
struct TranslatedBlock<'a> {
    /// Its name, if it is a function.
    function: Option<&'a str>,
    level: usize,
    /// Where a language has only functions, a procedure becomes one, and this takes its result.
    dummy: Option<String>,
}

impl<'a> Translator<'a> {
    fn new(style: Style, text: &'a str, input: &'a [i32]) -> Self {
        let mut words: Vec<&str> = WORD.find_iter(text).map(|word| word.as_str()).collect();
        words.reverse();
        Self { style, words, input: input.iter(), block: TranslatedBlock::default() }
    }

    fn peek(&self) -> &'a str {
        self.words.last().map_or("", |word| word.trim_start())
    }

    fn take(&mut self) -> &'a str {
        self.words.pop().map_or("", str::trim_start)
    }

    fn take_if(&mut self, word: &str) -> bool {
        let is_next = self.peek() == word;
        if is_next {
            self.take();
        }
        is_next
    }

    fn has(&self, phrase: Phrase) -> bool {
        self.style.edition.phrase(phrase).is_some()
    }

    fn phrase(&self, phrase: Phrase, values: &[(&str, &str)]) -> Option<String> {
        Some(fill(self.style.edition.phrase(phrase)?, values, Layout::OneLine))
    }

    // ---- Blocks ----

    /// `heading` fills the holes for the parameters.
    fn block(&mut self, kind: Phrase, name: &'a str, heading: &[(&str, &str)]) -> Option<String> {
        let stands_in = kind == Phrase::Procedure && !self.has(Phrase::Procedure);
        let kind = if stands_in { Phrase::Function } else { kind };
        let function = (kind == Phrase::Function).then_some(name);
        let inner = TranslatedBlock { function, level: self.block.level + 1, dummy: None };
        let outer = std::mem::replace(&mut self.block, inner);

        let mut names = self.declared_names();
        let mut subprograms = Vec::new();
        while matches!(self.peek(), "function" | "procedure") {
            subprograms.push(self.subprogram()?);
        }
        let mut statements = self.statements()?;
        if stands_in {
            statements.push(self.returning("0")?);
        }
        // A language may allow only one list of names in a block.
        match (std::mem::replace(&mut self.block, outer).dummy, names.last_mut()) {
            (Some(dummy), Some(list)) => *list += &format!(", {dummy}"),
            (dummy, _) => names.extend(dummy),
        }
        if kind == Phrase::Program
            && self.style.has_spare_variable
            && let Some(first) = names.iter_mut().find(|list| !list.is_empty())
        {
            *first += ", spare";
        }
        let mut declarations = String::new();
        for list in &names {
            declarations += &(self.phrase(Phrase::Declare, &[("names", list)])? + "\n");
        }
        let subprograms = subprograms.join("\n");
        let statements = self.list(&statements, self.style.has_last_semicolon);
        let mut values = vec![
            ("name", name),
            ("declarations", &declarations),
            ("subprograms", &subprograms),
            ("statements", &statements),
        ];
        values.extend(heading);
        Some(fill(self.style.edition.phrase(kind)?, &values, Layout::Lines))
    }

    /// The names of each `declare`, with commas between them.
    fn declared_names(&mut self) -> Vec<String> {
        let mut lists = Vec::new();
        while self.take_if("declare") {
            let mut names = Vec::new();
            while !self.take_if(";") && !self.words.is_empty() {
                names.push(self.take());
                self.take_if(",");
            }
            lists.push(names.join(", "));
        }
        lists
    }

    fn subprogram(&mut self) -> Option<String> {
        let kind = Phrase::named(self.take())?;
        let name = self.take();
        self.take();
        let mut parameters = Vec::new();
        let mut ins = Vec::new();
        let mut inouts = Vec::new();
        while !self.take_if(")") {
            let phrase = Phrase::named(&format!("{} parameter", self.take()))?;
            let parameter = self.take();
            parameters.push(self.phrase(phrase, &[("name", parameter)])?);
            if phrase == Phrase::InParameter {
                ins.push(parameter)
            } else {
                inouts.push(parameter)
            }
            self.take_if(",");
        }
        let [parameters, ins, inouts] = [parameters.join(", "), ins.join(", "), inouts.join(", ")];
        let heading = [("parameters", &*parameters), ("ins", &*ins), ("inouts", &*inouts)];
        self.take();
        let text = self.block(kind, name, &heading);
        self.take();
        text
    }

    // ---- Statements ----

    fn statements(&mut self) -> Option<Vec<String>> {
        let mut statements = vec![self.statement()?];
        while self.take_if(";") {
            statements.push(self.statement()?);
        }
        Some(statements)
    }

    fn list(&self, statements: &[String], has_last_separator: bool) -> String {
        let separator = self.style.separator();
        let text = statements.join(&format!("{separator}\n"));
        if has_last_separator && !text.is_empty() { text + separator } else { text }
    }

    fn statement(&mut self) -> Option<String> {
        if matches!(self.peek(), "" | ";" | "}" | "-}") {
            return Some(String::new());
        }
        match self.take() {
            word @ ("if" | "while" | "do" | "switchcase" | "forcase" | "incase") => {
                self.compound(Phrase::named(word)?)
            }
            "exit" => self.phrase(Phrase::Exit, &[]),
            "print" => {
                let value = self.enclosed()?;
                self.phrase(Phrase::Print, &[("value", &value)])
            }
            "return" => {
                let value = self.enclosed()?;
                self.returning(&value)
            }
            "input" => self.input(),
            "call" => self.call_statement(),
            quoted if quoted.starts_with('«') => Some(quoted.trim_matches(['«', '»']).to_owned()),
            name => {
                self.take();
                let value = self.expression()?;
                self.assignment(name, &value)
            }
        }
    }

    fn assignment(&self, name: &str, value: &str) -> Option<String> {
        self.phrase(Phrase::Assign, &[("name", name), ("value", value)])
    }

    fn returning(&self, value: &str) -> Option<String> {
        if self.has(Phrase::Return) {
            return self.phrase(Phrase::Return, &[("value", value)]);
        }
        self.phrase(Phrase::Result, &[("name", self.block.function?), ("value", value)])
    }

    fn input(&mut self) -> Option<String> {
        let name = self.enclosed()?;
        if self.style.has_input {
            return self.phrase(Phrase::Input, &[("name", &name)]);
        }
        let value = self.input.next().copied().unwrap_or(1);
        let minus = if value < 0 { "0 - " } else { "" };
        self.assignment(&name, &format!("{minus}{}", value.unsigned_abs()))
    }

    fn call_statement(&mut self) -> Option<String> {
        let name = self.take();
        if self.has(Phrase::Procedure) {
            return self.call(Phrase::Call, name);
        }
        let dummy = format!("dummy{}", self.block.level);
        self.block.dummy = Some(dummy.clone());
        let value = self.call(Phrase::FunctionCall, name)?;
        self.assignment(&dummy, &value)
    }

    /// A statement with a body, or an arm. It takes whichever parts are there, in their order.
    fn compound(&mut self, mut kind: Phrase) -> Option<String> {
        let mut condition = if self.peek() == "(" { self.enclosed()? } else { String::new() };
        let mut arms = Vec::new();
        while self.take_if("case") {
            arms.push(self.compound(Phrase::Arm)?);
        }
        self.take_if("default");
        let mut bodies = Vec::new();
        if matches!(self.peek(), "{" | "{-") {
            bodies.push(("statements", self.body()?));
        }
        if kind == Phrase::If && self.take_if("else") {
            kind = Phrase::IfElse;
            bodies.push(("others", self.body()?));
        }
        if kind == Phrase::Do && self.take_if("while") {
            condition = self.enclosed()?;
        }

        let mut phrase = self.style.edition.phrase(kind)?.to_owned();
        let arms = arms.join("\n");
        let mut values = vec![("condition", &*condition), ("arms", &*arms)];
        for (hole, body) in &bodies {
            if !body.has_braces {
                let (before, after) = phrase.split_once(&format!("{{ ${hole} }}"))?;
                phrase = format!("{before}${hole}{after}");
            }
            values.push((hole, &body.text));
        }
        let line = fill(&phrase, &values, Layout::OneLine);
        let fits = line.chars().count() <= WIDEST_STATEMENT;
        Some(if fits { line } else { fill(&phrase, &values, Layout::Lines) })
    }

    fn body(&mut self) -> Option<TranslatedBody> {
        let has_braces = self.take() == "{";
        let statements = self.statements()?;
        self.take();
        let text = self.list(&statements, has_braces && self.style.has_last_semicolon);
        Some(TranslatedBody { text, has_braces })
    }

    // ---- Conditions and expressions ----

    /// What stands between the next bracket and its partner.
    fn enclosed(&mut self) -> Option<String> {
        self.take();
        let text = self.expression();
        self.take();
        text
    }

    /// Or a condition. Their operators only change their spelling, so it need not know their ranks.
    fn expression(&mut self) -> Option<String> {
        let mut text = String::new();
        while !matches!(self.peek(), "" | ")" | "]" | "," | ";" | "}" | "-}") {
            if !text.is_empty() && self.words.last()?.starts_with(' ') {
                text += " ";
            }
            text += &self.operand_or_operator()?;
        }
        Some(text)
    }

    fn operand_or_operator(&mut self) -> Option<String> {
        if self.peek() == "(" {
            return Some(format!("({})", self.enclosed()?));
        }
        let is_negated = self.take_if("not");
        if self.peek() == "[" {
            let condition = self.enclosed()?;
            let phrase = if is_negated { Phrase::Not } else { Phrase::Brackets };
            return self.phrase(phrase, &[("condition", &condition)]);
        }
        let word = self.take();
        if self.words.last() == Some(&"(") && word.starts_with(char::is_alphabetic) {
            return self.call(Phrase::FunctionCall, word);
        }
        self.style.symbol(word).map(String::from)
    }

    fn call(&mut self, kind: Phrase, name: &str) -> Option<String> {
        self.take();
        let mut arguments = Vec::new();
        while !self.take_if(")") {
            let phrase = Phrase::named(&format!("{} argument", self.take()))?;
            let value = self.expression()?;
            arguments.push(self.phrase(phrase, &[("value", &value), ("name", &value)])?);
            self.take_if(",");
        }
        self.phrase(kind, &[("name", name), ("arguments", &arguments.join(", "))])
    }
}

struct TranslatedBody {
    text: String,
    has_braces: bool,
}
