//! Which brackets pair up, and which brace the indentation says is the odd one out.

use super::hints;
use crate::diagnostics::Diagnostic;
use crate::language::Language;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, Terminal, Token};

const NONE: u32 = u32::MAX;

pub struct Brackets {
    /// For each opening bracket, its partner.
    closers: Vec<u32>,
    /// For each token, the innermost bracket that is open when it comes.
    enclosing: Vec<u32>,
    braces: [Option<Terminal>; 2],
    /// How many more `{` than `}` the file has.
    pub surplus: isize,
}

impl Brackets {
    pub fn new(tokens: &[Token], lexer: &Lexer) -> Self {
        let mut this = Self {
            closers: vec![NONE; tokens.len()],
            enclosing: Vec::with_capacity(tokens.len()),
            braces: ["{", "}"].map(|brace| lexer.terminal(brace)),
            surplus: 0,
        };
        let spelling = |index: u32| lexer.spelling(tokens[index as usize].kind).unwrap_or("");
        let mut open: Vec<u32> = Vec::new();
        for index in 0..tokens.len() as u32 {
            this.enclosing.push(open.last().copied().unwrap_or(NONE));
            this.surplus += this.weight(tokens[index as usize].kind);
            let token = spelling(index);
            // No `(` or `[` stays open past the end of a statement.
            if matches!(token, ";" | "{" | "}") {
                while open.pop_if(|top| spelling(*top) != "{").is_some() {}
            }
            if matches!(token, "(" | "[" | "{") {
                open.push(index);
            } else if let Some(opener) = open.pop_if(|top| closer_of(spelling(*top)) == token) {
                this.closers[opener as usize] = index;
            }
        }
        this
    }

    pub fn weight(&self, kind: Terminal) -> isize {
        isize::from(Some(kind) == self.braces[0]) - isize::from(Some(kind) == self.braces[1])
    }

    pub fn closer(&self, opener: usize) -> Option<usize> {
        known(self.closers[opener])
    }

    /// The brackets that are open when the token comes, from the innermost.
    pub fn open_at(&self, token: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(known(self.enclosing[token]), |&inner| known(self.enclosing[inner]))
    }
}

fn known(index: u32) -> Option<usize> {
    (index != NONE).then_some(index as usize)
}

pub fn closer_of(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}

/// Where each token stands on its line.
struct Layout {
    /// The first token of its line.
    line_start: Vec<usize>,
    /// The width of the white space before that one.
    indent: Vec<usize>,
}

impl Layout {
    fn new(text: &str, tokens: &[Token]) -> Self {
        let mut layout = Self { line_start: Vec::new(), indent: Vec::new() };
        let (mut line_start, mut indent, mut previous_end) = (0, 0, 0);
        for (index, token) in tokens.iter().enumerate() {
            if let Some((_, margin)) =
                text[previous_end..token.span.start as usize].rsplit_once('\n')
            {
                line_start = index;
                indent = margin.chars().map(|c| if c == '\t' { 4 } else { 1 }).sum();
            }
            layout.line_start.push(line_start);
            layout.indent.push(indent);
            previous_end = token.span.end as usize;
        }
        layout
    }
}

/// The first place where braces and indentation disagree.
pub enum OddBrace {
    /// The `{` at `opener` should have been closed before the token `before`.
    Unclosed { opener: usize, before: usize },
    /// The `}` at `closer` closes nothing. Its `{` may belong before the token `before`.
    Unopened { closer: usize, before: usize },
}

pub fn odd_brace(source: &Source, lexer: &Lexer, tokens: &[Token]) -> Option<OddBrace> {
    let brackets = Some(Brackets::new(tokens, lexer)).filter(|brackets| brackets.surplus != 0)?;
    let Layout { line_start, indent } = Layout::new(source.text(), tokens);
    let mut open: Vec<usize> = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let (weight, starts_line) = (brackets.weight(token.kind), line_start[index] == index);
        let opener = open.last().copied();
        if let Some(opener) = opener.filter(|_| brackets.surplus > 0 && starts_line) {
            let is_outside = indent[index] + usize::from(weight < 0) <= indent[opener];
            // The members of the outermost block are often not indented at all.
            if is_outside && indent[opener] + indent[opener + 1] > 0 {
                return Some(OddBrace::Unclosed { opener, before: index });
            }
        }
        if brackets.surplus < 0
            && weight < 0
            && opener.is_none_or(|opener| indent[index] > indent[opener])
        {
            let header = (0..index).rev().find(|&earlier| indent[earlier] <= indent[index]);
            let before = header.filter(|_| starts_line).map_or(index, |last| last + 1);
            return Some(OddBrace::Unopened { closer: index, before });
        }
        match weight {
            1 => open.push(index),
            -1 => open.truncate(open.len().saturating_sub(1)),
            _ => {}
        }
    }
    None
}

/// The likely ways to mend the odd brace: the tokens that each gives, and its message.
pub fn rebalanced(
    source: &Source,
    language: Language,
    tokens: &[Token],
) -> Vec<(Vec<Token>, Diagnostic)> {
    let lexer = Grammar::of(language).lexer;
    let gap = |before: usize| Span::at(tokens[before.saturating_sub(1)].span.end);
    let with = |before: usize, added: &[&str]| {
        let added = added.iter().filter_map(|token| lexer.terminal(token));
        let mut tokens = tokens.to_vec();
        tokens.splice(before..before, added.map(|kind| Token::new(kind, gap(before))));
        tokens
    };
    let without = |index: usize| [&tokens[..index], &tokens[index + 1..]].concat();
    match odd_brace(source, lexer, tokens) {
        Some(OddBrace::Unclosed { opener, before }) => {
            let diagnostic = |at: usize| hints::unclosed("{", tokens[opener].span, gap(at));
            // A `;` that ends the line before may belong after the brace.
            let earlier =
                before - usize::from(lexer.spelling(tokens[before - 1].kind) == Some(";"));
            vec![
                (with(before, &["}"]), diagnostic(before)),
                (with(earlier, &["}"]), diagnostic(earlier)),
            ]
        }
        Some(OddBrace::Unopened { closer, before }) if before > 0 => {
            let diagnostic = hints::unopened(tokens[closer].span);
            let missing = diagnostic.clone().related(gap(before), "is a `{` missing here?");
            vec![(with(before, &["{"]), missing), (without(closer), diagnostic)]
        }
        _ => Vec::new(),
    }
}
