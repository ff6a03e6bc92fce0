//! Reads the tokens and the ACTION table from the code that LALRPOP has written.

use super::Result;

pub struct GeneratedCode<'a> {
    pub text: &'a str,
    /// What LALRPOP's own names start with: `__`, or more if the grammar has that in it.
    pub prefix: String,
    /// The `pub` rule.
    pub start_symbol: &'a str,
    /// The terminals' names, as the report spells them.
    pub terminals: Vec<&'a str>,
    /// In LALRPOP's order, where the later pattern wins a tie.
    pub patterns: Vec<Pattern>,
    /// For each state, an entry for each terminal, and last one for the end of the file.
    /// `n` is a shift to state `n - 1`, `-n` a reduction by rule `n - 1`, and 0 an error.
    pub actions: Vec<Vec<i32>>,
}

pub struct Pattern {
    pub regex: String,
    /// An index into `terminals`, or `None` for white space and comments.
    pub terminal: Option<usize>,
}

impl<'a> GeneratedCode<'a> {
    pub fn read(text: &'a str) -> Result<Self> {
        let (prefix, start_symbol) = parser_module(text)?;
        let mut code = Self {
            text,
            prefix,
            start_symbol,
            terminals: Vec::new(),
            patterns: Vec::new(),
            actions: Vec::new(),
        };
        code.check_features()?;
        code.read_terminals()?;
        code.read_patterns()?;
        code.read_actions()?;
        Ok(code)
    }

    /// Whether the actions have the builder, as `b`.
    pub fn has_builder(&self) -> bool {
        self.text.contains("b: &'b mut Builder<'input>,")
    }

    /// A grammar that fails this can be parsed with, but gives no tree to compile.
    pub fn check_that_it_builds_a_tree(&self) -> Result<()> {
        if !self.has_builder() {
            return Err("it needs the line `grammar<'b>(b: &'b mut Builder<'input>);`".into());
        }
        if !self.text.contains("type Success = Program;") {
            let start = self.start_symbol;
            return Err(format!("the `pub` rule, `{start}`, must have the type `Program`").into());
        }
        Ok(())
    }

    /// What LALRPOP offers, and our parser cannot use.
    fn check_features(&self) -> Result<()> {
        if self.text.contains("fn uses_error_recovery(&self) -> bool {\n            true") {
            return Err("our parser does not use LALRPOP's `!`: write `Mistake<T>` instead".into());
        }
        if !self.text.contains(&format!("const {}ACTION: ", self.prefix)) {
            return Err("our parser needs tables: remove `#[recursive_ascent]`".into());
        }
        if !self.text.contains(&format!("let {}strs: ", self.prefix)) {
            return Err("the lexer is made from the grammar: write `match` for `extern`".into());
        }
        Ok(())
    }

    fn read_terminals(&mut self) -> Result<()> {
        for line in self.lines_between("const __TERMINAL: &[&str] = &[", "];")? {
            let name = between(line, "r###\"", "\"###,")?;
            // Listings show these names as they are.
            if name.contains(char::is_control) {
                return Err(
                    "a token has a control character in it: write that as `\\t` or `\\x1b`".into(),
                );
            }
            self.terminals.push(name);
        }
        Ok(())
    }

    fn read_patterns(&mut self) -> Result<()> {
        for line in self.lines_between("let __strs: &[(&str, bool)] = &[", "];")? {
            // The white space that LALRPOP skips by default is written as a raw string.
            let regex = match line.strip_prefix("(r\"") {
                Some(raw) => raw.split('"').next().unwrap_or(raw).to_owned(),
                None => unescape(after(line, "(\"")?)?,
            };
            self.patterns.push(Pattern { regex, terminal: None });
        }
        for line in self.lines_between("fn __token_to_integer<", "_ => None,")? {
            if line.starts_with("Token(") {
                let number: usize = between(line, "Token(", ",")?.parse()?;
                let pattern = self
                    .patterns
                    .get_mut(number)
                    .ok_or_else(|| unexpected("a pattern for each token"))?;
                pattern.terminal = Some(between(line, "Some(", ")")?.parse()?);
            }
        }
        Ok(())
    }

    fn read_actions(&mut self) -> Result<()> {
        let rows = self.table("const __ACTION: ")?;
        let end_rows = self.table("const __EOF_ACTION: ")?;
        for (row, end_row) in rows.into_iter().zip(end_rows) {
            if row.len() != self.terminals.len() {
                return Err(unexpected("a column of the ACTION table for each terminal"));
            }
            self.actions.push([row, end_row].concat());
        }
        Ok(())
    }

    fn table(&self, heading: &str) -> Result<Vec<Vec<i32>>> {
        let mut rows = Vec::new();
        for line in self.lines_between(heading, "];")? {
            if !line.starts_with("//") {
                let entries = line.split_terminator(',').map(|entry| entry.trim().parse());
                rows.push(entries.collect::<std::result::Result<_, _>>()?);
            }
        }
        Ok(rows)
    }

    /// The lines after the one with `start`, in which `__` stands for the prefix.
    fn lines_between(&self, start: &str, end: &str) -> Result<Vec<&'a str>> {
        let lines = after(self.text, &start.replace("__", &self.prefix))?.lines().skip(1);
        Ok(lines.map(str::trim).take_while(|line| *line != end).collect())
    }
}

/// LALRPOP writes a module such as `__parse__Program` for each `pub` rule. Returns its two parts.
fn parser_module(text: &str) -> Result<(String, &str)> {
    let mut modules = Vec::new();
    for line in text.lines() {
        if let Some(name) = line.strip_prefix("mod ").and_then(|line| line.strip_suffix(" {"))
            && let Some((prefix, rest)) = name.split_once("parse")
            && let Some(start_symbol) = rest.strip_prefix(prefix)
        {
            modules.push((prefix.to_owned(), start_symbol));
        }
    }
    if modules.len() > 1 {
        let names: Vec<&str> = modules.iter().map(|(_, name)| *name).collect();
        return Err(format!(
            "`{}` are marked `pub`, but only the start symbol may be: remove the other `pub`",
            names.join("` and `")
        )
        .into());
    }
    modules.pop().ok_or_else(|| unexpected("a module for the parser"))
}

pub fn unexpected(what: &str) -> Box<dyn std::error::Error> {
    format!("LALRPOP's output for this grammar should have {what}, and does not").into()
}

fn after<'a>(text: &'a str, marker: &str) -> Result<&'a str> {
    match text.split_once(marker) {
        Some((_, rest)) => Ok(rest),
        None => Err(unexpected(&format!("`{marker}`"))),
    }
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> Result<&'a str> {
    match after(text, start)?.split_once(end) {
        Some((inside, _)) => Ok(inside),
        None => Err(unexpected(&format!("`{end}` after `{start}`"))),
    }
}

/// Reads a Rust string literal, from after its opening quote.
fn unescape(literal: &str) -> Result<String> {
    let mut text = String::new();
    let mut chars = literal.chars();
    while let Some(c) = chars.next() {
        match c {
            '"' => break,
            '\\' => text.push(match chars.next() {
                Some('0') => '\0',
                Some('t') => '\t',
                Some('n') => '\n',
                Some('r') => '\r',
                Some('u') => {
                    let digits: String = chars.by_ref().skip(1).take_while(|&c| c != '}').collect();
                    u32::from_str_radix(&digits, 16)?.try_into()?
                }
                other => other.unwrap_or('\\'),
            }),
            _ => text.push(c),
        }
    }
    Ok(text)
}
