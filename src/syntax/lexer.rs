//! Splits text into tokens, with the DFA that the build makes from a grammar's `match` block.

use super::known::Kind;
use crate::source::Span;

pub struct Lexer {
    /// For each byte, its column in `rows`.
    pub columns: [u8; 256],
    /// The length of a row.
    pub width: usize,
    /// A row for each state of the DFA. It has the next state for each column, and ends with the
    /// terminal that the state accepts. A state is the offset of its row.
    pub rows: &'static [u32],
    pub terminals: &'static [TerminalInfo],
}

pub struct TerminalInfo {
    /// As the grammar has it: `"if"` with its quotes, or `ID`.
    pub name: &'static str,
    pub kind: Kind,
    /// The numbers that LALRPOP gives to this terminal, and to its pattern.
    pub lalrpop_index: u16,
    pub lalrpop_pattern: u16,
}

/// A terminal symbol. The grammar's own follow these three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terminal(pub u16);

impl Terminal {
    /// A character that starts no token.
    pub const STRAY: Self = Self(0);
    /// White space or a comment.
    pub const SKIPPED: Self = Self(1);
    pub const END: Self = Self(2);
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub terminal: Terminal,
    pub span: Span,
}

impl Token {
    pub fn new(terminal: Terminal, span: Span) -> Self {
        Self { terminal, span }
    }
}

/// The state from which nothing matches. The start state is the next row.
const DEAD: usize = 0;

impl Lexer {
    /// The longest token at `start`, which is before the end of the text. It is never empty.
    #[inline(always)]
    pub fn token_at(&self, text: &str, start: usize) -> Token {
        // The DFA nearly always stops in an accepting state, so this run does not note those it passes.
        let mut state = self.width;
        let mut end = start;
        while let Some(&byte) = text.as_bytes().get(end) {
            let next = self.step(state, byte);
            if next == DEAD {
                break;
            }
            state = next;
            end += 1;
        }
        match self.accepted(state) {
            Terminal::STRAY => self.shorter_token_at(text, start),
            terminal => Token::new(terminal, Span::new(start, end)),
        }
    }

    /// Runs the DFA again, and remembers the last accepting state that it passes.
    #[cold]
    fn shorter_token_at(&self, text: &str, start: usize) -> Token {
        let one_character = Span::new(start, text.ceil_char_boundary(start + 1));
        let mut longest = Token::new(Terminal::STRAY, one_character);
        let mut state = self.width;
        for (at, &byte) in text.as_bytes().iter().enumerate().skip(start) {
            state = self.step(state, byte);
            if state == DEAD {
                break;
            }
            if self.accepted(state) != Terminal::STRAY {
                longest = Token::new(self.accepted(state), Span::new(start, at + 1));
            }
        }
        longest
    }

    #[inline(always)]
    fn step(&self, state: usize, byte: u8) -> usize {
        self.rows[state + usize::from(self.columns[usize::from(byte)])] as usize
    }

    /// `STRAY` if it is not an accepting state.
    fn accepted(&self, state: usize) -> Terminal {
        Terminal(self.rows[state + self.width - 1] as u16)
    }

    /// Every piece of the text, with white space and comments.
    #[inline]
    pub fn pieces(&self, text: &str) -> impl Iterator<Item = Token> {
        let mut at = 0;
        std::iter::from_fn(move || {
            if at == text.len() {
                return None;
            }
            let token = self.token_at(text, at);
            at = token.span.end as usize;
            Some(token)
        })
    }

    #[inline]
    pub fn tokens(&self, text: &str) -> impl Iterator<Item = Token> {
        self.pieces(text).filter(|token| token.terminal != Terminal::SKIPPED)
    }

    /// The tokens, and then one for the end of the text, which stands right after the last.
    pub fn tokens_to_end(&self, text: &str) -> Vec<Token> {
        let mut tokens: Vec<Token> = self.tokens(text).collect();
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.push(Token::new(Terminal::END, Span::at(end)));
        tokens
    }

    // ---- What the terminals are ----

    /// The terminals that a program can have.
    pub fn all_terminals(&self) -> impl Iterator<Item = Terminal> {
        let numbers = Terminal::END.0 + 1..self.terminals.len() as u16;
        numbers.map(Terminal).filter(|&terminal| self.kind(terminal) != Kind::Mistake)
    }

    #[inline]
    pub fn info(&self, terminal: Terminal) -> &'static TerminalInfo {
        &self.terminals[usize::from(terminal.0)]
    }

    pub fn name(&self, terminal: Terminal) -> &'static str {
        self.info(terminal).name
    }

    #[inline]
    pub fn kind(&self, terminal: Terminal) -> Kind {
        self.info(terminal).kind
    }

    /// `None` if this grammar has no such token.
    pub fn terminal(&self, kind: Kind) -> Option<Terminal> {
        let index = self.terminals.iter().position(|info| info.kind == kind)?;
        Some(Terminal(index as u16))
    }

    pub fn has(&self, kind: Kind) -> bool {
        self.terminal(kind).is_some()
    }

    /// How a terminal such as `"if"` is written. One such as `ID` has no single spelling.
    pub fn spelling(&self, terminal: Terminal) -> Option<&'static str> {
        self.name(terminal).strip_prefix('"')?.strip_suffix('"')
    }

    pub fn keyword(&self, terminal: Terminal) -> Option<&'static str> {
        self.spelling(terminal).filter(|word| word.starts_with(char::is_alphabetic))
    }

    /// Whether the whole text is one name.
    pub fn is_name(&self, text: &str) -> bool {
        let first = self.pieces(text).next();
        first.is_some_and(|token| {
            self.kind(token.terminal) == Kind::Name && token.span.range().len() == text.len()
        })
    }

    pub fn keywords(&self) -> impl Iterator<Item = &'static str> {
        self.all_terminals().filter_map(|terminal| self.keyword(terminal))
    }
}
