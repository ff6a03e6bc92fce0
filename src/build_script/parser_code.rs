//! Reads the tokens out of the code that LALRPOP wrote, and gives that code our entry point.

use crate::Result;

/// What the grammar's `match` block came to.
pub struct Tokens {
    /// In LALRPOP's order, where the later pattern wins a tie.
    pub patterns: Vec<Pattern>,
    /// The terminals' names, as the report spells them.
    pub terminals: Vec<String>,
}

pub struct Pattern {
    pub regex: String,
    /// `None` for white space and comments.
    pub terminal: Option<usize>,
}

/// Goes at the top of the parser's module.
///
/// A symbol whose value is `Copy` stays whole when it is taken apart, and costs a call to drop.
/// So every symbol also holds a `Tracked`, which is moved out and leaves nothing to drop.
const PRELUDE: &str = "mod __parse__Program {
    pub fn parse<'input>(b: &mut Builder<'input>, input: &'input str, tokens: crate::parallel::Ahead<crate::syntax::lexer::Token>) -> Result<Program, usize> {
        let tokens = tokens.map(|token| Ok(token.for_lalrpop(input)));
        let machine = __StateMachine { b, input, __phantom: core::marker::PhantomData };
        __state_machine::Parser::drive(machine, tokens).map_err(crate::syntax::grammar::error_offset)
    }
    pub(crate) struct Tracked;
    impl Drop for Tracked { #[inline(always)] fn drop(&mut self) {} }
";

/// What LALRPOP wrote, and what goes in its place.
const PATCHES: &[(&str, &str)] = &[
    // Its own handling of `!` copies the stack for each state on it and each token it drops, which
    // hangs on deep input. `syntax::recovery` follows the same `!` actions in linear time.
    (
        "fn uses_error_recovery(&self) -> bool {\n            true",
        "fn uses_error_recovery(&self) -> bool { false",
    ),
    // What recovery would leave on the stack is by far its largest symbol, and slows every move.
    ("__lalrpop_util::ErrorRecovery<usize, Token<'input>, &'static str>", "()"),
    ("(recovery)\n", "((), Tracked)\n"),
    // Our tokens carry their terminal's number, where its own carry a pattern's, to be looked up.
    (
        "__token_to_integer(token, core::marker::PhantomData::<(&(), &())>)",
        "Some(token.0).filter(|&index| index < __TERMINAL.len())",
    ),
    (
        "__token_to_symbol(token_index, token, core::marker::PhantomData::<(&(), &())>)",
        "__Symbol::Variant0(token.1, Tracked)",
    ),
    // The other places where symbols are made and taken apart.
    ("(__tok0),\n", "(__tok0, Tracked),\n"),
    ("(__nt), __end)", "(__nt, Tracked), __end)"),
    ("(__v), __r))", "(__v, _moved), __r))"),
];

/// Adds a `parse` that takes the tokens of our lexer table, and stops at the first error.
pub fn adapt(code: &str) -> Result<String> {
    let code = PATCHES.iter().fold(code.to_owned(), |code, (old, new)| code.replace(old, new));
    let (before, module) = split(&code, "mod __parse__Program {")?;
    let (imports, rest) = split(module, "enum __Symbol")?;
    let (variants, rest) = split(rest, "}")?;
    let variants = variants.replace("),\n", ", Tracked),\n");
    Ok(format!(
        "{before}{PRELUDE}{imports}enum __Symbol{variants}}}{rest}\npub use __parse__Program::parse;\n"
    ))
}

pub fn tokens(code: &str) -> Result<Tokens> {
    let terminals = lines_between(code, "const __TERMINAL: &[&str] = &[", "];")?
        .map(|line| Ok(split(split(line, "r###\"")?.1, "\"###,")?.0.to_owned()))
        .collect::<Result<_>>()?;

    let mut patterns = lines_between(code, "let __strs: &[(&str, bool)] = &[", "];")?
        .map(|line| Ok(Pattern { regex: unescape(split(line, "(\"")?.1)?, terminal: None }))
        .collect::<Result<Vec<_>>>()?;

    for line in lines_between(code, "fn __token_to_integer<", "_ => None,")? {
        if let Some(arm) = line.strip_prefix("Token(") {
            let pattern: usize = split(arm, ",")?.0.parse()?;
            patterns[pattern].terminal = Some(split(split(arm, "Some(")?.1, ")")?.0.parse()?);
        }
    }
    Ok(Tokens { patterns, terminals })
}

fn split<'a>(text: &'a str, marker: &str) -> Result<(&'a str, &'a str)> {
    text.split_once(marker).ok_or_else(|| format!("LALRPOP's output lacks `{marker}`").into())
}

fn lines_between<'a>(
    code: &'a str,
    start: &str,
    end: &'static str,
) -> Result<impl Iterator<Item = &'a str> + use<'a>> {
    Ok(split(code, start)?.1.lines().skip(1).map(str::trim).take_while(move |line| *line != end))
}

/// Reads a Rust string literal, from after its opening quote.
fn unescape(literal: &str) -> Result<String> {
    let (mut text, mut chars) = (String::new(), literal.chars());
    while let Some(next) = chars.next().filter(|&next| next != '"') {
        text.push(match (next == '\\').then(|| chars.next()).flatten() {
            None => next,
            Some('0') => '\0',
            Some('t') => '\t',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('u') => {
                let digits: String = chars.by_ref().skip(1).take_while(|&c| c != '}').collect();
                u32::from_str_radix(&digits, 16)?.try_into()?
            }
            Some(other) => other,
        });
    }
    Ok(text)
}
