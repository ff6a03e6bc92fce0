//! Splits text into tokens, by the table that the build makes from a grammar's `match` block.

use crate::source::Span;

pub struct Lexer {
    /// For each byte, its column in `rows`.
    pub classes: [u8; 256],
    pub width: usize,
    /// For each state: the offset of the next state's row for each column, or 0 for none, and
    /// last the pattern that matches in this state, plus 1, or 0 for none.
    pub rows: &'static [u32],
    /// For each pattern, its terminal. White space and comments have none.
    pub patterns: &'static [Option<u16>],
    /// The terminals' names, as the grammar spells them: `"if"` with its quotes, or `ID`.
    pub terminals: &'static [&'static str],
}

/// A kind of token. The grammar's come first, and the constants are not in its `match` block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terminal(pub u16);

impl Terminal {
    pub const END: Self = Self(u16::MAX);
    /// The grammar's `!`.
    pub const MISTAKE: Self = Self(u16::MAX - 1);
    /// A character that starts no token.
    pub const STRAY: Self = Self(u16::MAX - 2);
    /// White space or a comment.
    pub const SKIPPED: Self = Self(u16::MAX - 3);
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Terminal,
    pub span: Span,
}

impl Token {
    pub fn new(kind: Terminal, span: Span) -> Self {
        Self { kind, span }
    }

    #[inline]
    pub fn for_lalrpop(self, text: &str) -> (usize, lalrpop_util::lexer::Token<'_>, usize) {
        let range = self.span.range();
        (
            range.start,
            lalrpop_util::lexer::Token(self.kind.0.into(), &text[range.clone()]),
            range.end,
        )
    }
}

impl Lexer {
    /// The longest token at `start`, which is before the end of the text.
    #[inline(always)]
    pub fn token_at(&self, text: &str, start: usize) -> Token {
        // Where the automaton stops is nearly always a match, so it first runs without looking.
        let (mut state, mut end) = (self.width, start);
        while let Some(next) = text.as_bytes().get(end).and_then(|&byte| self.step(state, byte)) {
            (state, end) = (next, end + 1);
        }
        let mut matched = self.matched(state);
        if matched == 0 {
            (matched, end) = self.last_match(text, start);
        }
        if matched == 0 {
            return Token::new(
                Terminal::STRAY,
                Span::new(start, text.ceil_char_boundary(start + 1)),
            );
        }
        let kind = self.patterns[matched as usize - 1].map_or(Terminal::SKIPPED, Terminal);
        Token::new(kind, Span::new(start, end))
    }

    #[inline(always)]
    fn step(&self, state: usize, byte: u8) -> Option<usize> {
        Some(self.rows[state + usize::from(self.classes[usize::from(byte)])] as usize)
            .filter(|&next| next != 0)
    }

    fn matched(&self, state: usize) -> u32 {
        self.rows[state + self.width - 1]
    }

    #[cold]
    fn last_match(&self, text: &str, start: usize) -> (u32, usize) {
        let states = text.as_bytes()[start..].iter().scan(self.width, |state, &byte| {
            self.step(*state, byte).inspect(|&next| *state = next)
        });
        states
            .map(|state| self.matched(state))
            .zip(start + 1..)
            .filter(|&(matched, _)| matched != 0)
            .last()
            .unwrap_or((0, start))
    }

    /// Every piece of the text, with white space and comments.
    #[inline]
    pub fn pieces(&self, text: &str) -> impl Iterator<Item = Token> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let token = (at < text.len()).then(|| self.token_at(text, at))?;
            at = token.span.end as usize;
            Some(token)
        })
    }

    #[inline]
    pub fn tokens(&self, text: &str) -> impl Iterator<Item = Token> {
        self.pieces(text).filter(|token| token.kind != Terminal::SKIPPED)
    }

    /// The tokens, and then one for the end of the text, which stands right after the last.
    pub fn tokens_to_end(&self, text: &str) -> Vec<Token> {
        let mut tokens: Vec<Token> = self.tokens(text).collect();
        let end = tokens.last().map_or(0, |last| last.span.end);
        tokens.push(Token::new(Terminal::END, Span::at(end)));
        tokens
    }

    pub fn all_terminals(&self) -> impl Iterator<Item = Terminal> + use<> {
        (0..self.terminals.len() as u16).map(Terminal)
    }

    /// The terminal's name in the grammar.
    pub fn name(&self, terminal: Terminal) -> &'static str {
        match terminal {
            Terminal::END => "EOF",
            Terminal::MISTAKE => "!",
            _ => self.terminals.get(usize::from(terminal.0)).unwrap_or(&"STRAY"),
        }
    }

    /// How a terminal such as `"if"` is written. One such as `ID` has no single spelling.
    pub fn spelling(&self, terminal: Terminal) -> Option<&'static str> {
        self.name(terminal).strip_prefix('"')?.strip_suffix('"')
    }

    /// The terminal that is written `name`, or else is called so, like `ID`.
    pub fn terminal(&self, name: &str) -> Option<Terminal> {
        let mut all = self.all_terminals().chain([Terminal::END, Terminal::MISTAKE]);
        all.find(|&terminal| self.spelling(terminal).unwrap_or(self.name(terminal)) == name)
    }

    pub fn keyword(&self, terminal: Terminal) -> Option<&'static str> {
        self.spelling(terminal).filter(|word| word.starts_with(char::is_alphabetic))
    }
}
