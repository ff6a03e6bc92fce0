//! The header of a grammar file: the lines `//@ key: value`, which say all that its rules do not.
//! `docs/new-language.md` describes each key. The build script reads this file too.

use std::ops::RangeInclusive;

const FORMAT: &str = "1";

pub struct Header<'a> {
    /// The whole file.
    pub grammar: &'a str,
    has_format: bool,
    pub name: &'a str,
    /// One for each edition.
    pub years: Vec<u16>,
    /// The first is the usual one.
    pub extensions: Vec<&'a str>,
    pub name_limit: NameLimit,
    pub constants: RangeInclusive<i64>,
    /// Those that a name may have besides the Latin ones, as far as `compare` tries them.
    pub letters: &'a str,
    pub tolerates_omitted_semicolons: bool,
    /// Each keyword that is spelt in a way of its own, with the one in `known.rs` that it is like.
    pub likes: Vec<(&'a str, &'a str)>,
    pub open: Vec<OpenPoint>,
    /// Each with its year, if only one edition has it.
    phrases: Vec<(Phrase, Option<u16>, &'a str)>,
}

#[derive(Debug)]
pub struct HeaderError {
    pub line: u32,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NameLimit {
    None,
    /// A longer name is an error.
    Longest(usize),
    /// Only so many characters count.
    Significant(usize),
}

/// A point on which compilers may differ, so that `compare` must not depend on it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OpenPoint {
    /// Whether a counting loop runs for its last value too.
    LastValue,
    LargestConstant,
}

const ROUTINE: &str = "name parameters ins inouts declarations subprograms statements";

macro_rules! phrases {
    ($($phrase:ident = $key:literal, $holes:expr;)*) => {
        /// A construct that the header shows how to write.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Phrase { $($phrase,)* }

        /// Each with its key, and the names of its holes.
        const PHRASES: &[(Phrase, &str, &str)] = &[$((Phrase::$phrase, $key, $holes),)*];
    };
}

phrases! {
    Program = "program", ROUTINE;
    Function = "function", ROUTINE;
    Procedure = "procedure", ROUTINE;
    Declare = "declare", "names";
    InParameter = "in parameter", "name";
    InoutParameter = "inout parameter", "name";
    CopyParameter = "copy parameter", "name";
    InArgument = "in argument", "value";
    InoutArgument = "inout argument", "name";
    CopyArgument = "copy argument", "name";
    FunctionCall = "function call", "name arguments";
    Call = "call", "name arguments";
    Assign = "assign", "name value";
    Return = "return", "value";
    Result = "result", "name value";
    Print = "print", "value";
    Input = "input", "name";
    If = "if", "condition statements";
    IfElse = "if else", "condition statements others";
    While = "while", "condition statements";
    Do = "do", "condition statements";
    Exit = "exit", "";
    Switchcase = "switchcase", "arms statements";
    Forcase = "forcase", "arms statements";
    Incase = "incase", "arms";
    Arm = "arm", "condition statements";
    Brackets = "brackets", "condition";
    Not = "not", "condition";
    Comment = "comment", "text";
    // This one is a sentence, for the message about a block of the wrong edition.
    Blocks = "blocks", "";
}

impl Phrase {
    pub fn named(key: &str) -> Option<Self> {
        PHRASES.iter().find(|entry| entry.1 == key).map(|entry| entry.0)
    }
}

impl<'a> Header<'a> {
    pub fn read(grammar: &'a str) -> Result<Self, HeaderError> {
        let mut header = Self {
            grammar,
            has_format: false,
            name: "",
            years: Vec::new(),
            extensions: Vec::new(),
            name_limit: NameLimit::None,
            constants: -i64::from(u32::MAX)..=i64::from(u32::MAX),
            letters: "",
            tolerates_omitted_semicolons: false,
            likes: Vec::new(),
            open: Vec::new(),
            phrases: Vec::new(),
        };
        for (line, text) in (1..).zip(grammar.lines()) {
            let Some(entry) = text.strip_prefix("//@") else { continue };
            let outcome = match entry.split_once(':') {
                Some((key, value)) => header.set(key.trim(), value.trim()),
                None => Err("a line of the header is `//@ key: value`".to_owned()),
            };
            outcome.map_err(|message| HeaderError { line, message })?;
        }
        Ok(header)
    }

    /// Checks that it has all that a language needs. A grammar that builds no tree needs no header.
    pub fn complete(self) -> Result<Self, HeaderError> {
        let required = [
            ("format", self.has_format),
            ("name", !self.name.is_empty()),
            ("years", !self.years.is_empty()),
            ("extensions", !self.extensions.is_empty()),
        ];
        match required.iter().find(|(_, is_given)| !is_given) {
            Some((key, _)) => {
                let message = format!("the header has no line `//@ {key}: ...`");
                Err(HeaderError { line: 1, message })
            }
            None => Ok(self),
        }
    }

    fn set(&mut self, key: &str, value: &'a str) -> Result<(), String> {
        match key {
            "format" if value == FORMAT => self.has_format = true,
            "format" => return Err(format!("this release reads only format {FORMAT}")),
            "name" if value.starts_with(|c: char| c.is_ascii_alphabetic()) => self.name = value,
            "name" => return Err("a language's name starts with a Latin letter".to_owned()),
            "years" => {
                self.years = value.split_whitespace().map(number).collect::<Result<_, _>>()?
            }
            // `compare` makes the names of files from these.
            "extensions" if value.contains(['/', '\\', ':']) => {
                return Err("an extension is the end of a file's name, such as `ci`".to_owned());
            }
            "extensions" => {
                self.extensions =
                    value.split_whitespace().map(|word| word.trim_matches('.')).collect();
            }
            "longest name" => self.name_limit = NameLimit::Longest(length(value)?),
            "significant characters" => self.name_limit = NameLimit::Significant(length(value)?),
            "constants" => {
                let (least, most) = value.split_once(" to ").ok_or("write it as in `-9 to 9`")?;
                self.constants = number(least)?..=number(most)?;
            }
            "letters" => self.letters = value,
            "tolerates" if value == "omitted semicolons" => {
                self.tolerates_omitted_semicolons = true
            }
            "tolerates" => return Err("only `omitted semicolons` can be asked for".to_owned()),
            "like" => {
                for pair in value.split(", ") {
                    self.likes
                        .push(pair.split_once(" is ").ok_or("write it as in `oso is while`")?);
                }
            }
            "open" => self.open.push(match value {
                "last value" => OpenPoint::LastValue,
                "largest constant" => OpenPoint::LargestConstant,
                _ => return Err("`last value` or `largest constant` can be left open".to_owned()),
            }),
            _ => self.add_phrase(key, value)?,
        }
        Ok(())
    }

    fn add_phrase(&mut self, key: &str, text: &'a str) -> Result<(), String> {
        let (key, year) = match key.split_once(" of ") {
            Some((key, year)) => (key, Some(number(year)?)),
            None => (key, None),
        };
        let Some(&(phrase, _, holes)) = PHRASES.iter().find(|entry| entry.1 == key) else {
            return Err(format!(
                "the header has no key `{key}`: docs/new-language.md lists the keys"
            ));
        };
        for rest in text.split('$').skip(1) {
            let hole = hole_at_start(rest);
            if !holes.split(' ').any(|known| known == hole) {
                return Err(format!("`{key}` has no hole `${hole}`; it has: {holes}"));
            }
        }
        self.phrases.push((phrase, year, text));
        Ok(())
    }

    /// The ways to write a construct in that year, the usual one first.
    pub fn phrases(&self, phrase: Phrase, year: u16) -> impl Iterator<Item = &'a str> {
        let fits = move |entry: &&(Phrase, Option<u16>, &str)| {
            entry.0 == phrase && entry.1.is_none_or(|only| only == year)
        };
        self.phrases.iter().filter(fits).map(|entry| entry.2)
    }

    /// The text of every phrase.
    pub fn all_phrases(&self) -> impl Iterator<Item = &'a str> {
        self.phrases.iter().filter(|entry| entry.0 != Phrase::Blocks).map(|entry| entry.2)
    }
}

/// The name of the hole whose `$` stands right before `text`.
pub fn hole_at_start(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(text.len())]
}

fn number<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    text.trim().parse().map_err(|_| format!("`{text}` should be a number"))
}

fn length(text: &str) -> Result<usize, String> {
    match number(text)? {
        length @ 1..=10_000 => Ok(length),
        _ => Err("a name's length should be from 1 to 10000".to_owned()),
    }
}
