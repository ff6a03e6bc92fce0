//! The place of a syntax error, and the questions that a hint can ask about it.
//! Offsets count tokens from the one that the parser rejected, so -1 is the token before it.

use std::cell::RefCell;
use std::ops::Range;

use super::brackets::{Brackets, brace_count};
use super::layout::Layout;
use super::names::NamesInFile;
use crate::language::Language;
use crate::source::escape::shortened;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::known::Kind;
use crate::syntax::lexer::{Terminal, Token};
use crate::syntax::trial::{Stack, Stacks};

/// How many tokens must parse after a detour for it to be beyond doubt.
const WINDOW: usize = 30;

/// The progress of such a detour.
pub const ALL_THE_WAY: usize = usize::MAX;

/// How many tokens a hint searches, so that the time stays linear in the size of the file.
pub const FARTHEST: isize = 400;

pub struct Site<'a> {
    pub source: &'a Source,
    pub language: Language,
    pub grammar: &'static Grammar,
    pub tokens: &'a [Token],
    pub kinds: Vec<Kind>,
    pub brackets: Brackets,
    pub layout: Layout,
    pub stacks: RefCell<Stacks<'static>>,
    pub names: NamesInFile<'a>,
    /// The stack that each token met, from `floor` to `at`.
    stack_before: Vec<Stack>,
    /// The index of the rejected token.
    pub at: usize,
    /// The index of the first token after the latest detour. No repair can start before it.
    floor: usize,
}

/// A way past an error: from the stack `from`, read `replacement` in place of some tokens.
pub struct Detour {
    pub from: Stack,
    pub tokens: Range<usize>,
    pub replacement: Vec<Terminal>,
}

impl<'a> Site<'a> {
    pub fn new(source: &'a Source, language: Language, tokens: &'a [Token]) -> Self {
        let grammar = Grammar::of(language);
        let kinds: Vec<Kind> =
            tokens.iter().map(|token| grammar.lexer.kind(token.terminal)).collect();
        Self {
            names: NamesInFile::new(source.text(), tokens, &kinds),
            source,
            language,
            grammar,
            tokens,
            brackets: Brackets::new(&kinds),
            kinds,
            layout: Layout::new(source.text(), tokens),
            stacks: Stacks::new(grammar).into(),
            stack_before: vec![Stack::EMPTY; tokens.len()],
            at: 0,
            floor: 0,
        }
    }

    // ---- Moving on ----

    /// Parses on. Returns whether it stopped short of the end, at an error or on a deep stack.
    pub fn advance_to_error(&mut self, max_depth: u32) -> bool {
        while self.stack().depth <= max_depth {
            let stack = self.stack();
            let terminal = self.terminal(0);
            let Some(next) = self.stacks.get_mut().feed(stack, terminal) else { break };
            if terminal == Terminal::END {
                return false;
            }
            self.at += 1;
            self.stack_before[self.at] = next;
        }
        true
    }

    pub fn stack(&self) -> Stack {
        self.stack_before[self.at]
    }

    /// The index of the first token that fails after the detour, or 0 if the detour itself does.
    pub fn progress(&self, detour: &Detour) -> usize {
        let limit = (self.at.max(detour.tokens.end) + WINDOW).min(self.tokens.len());
        let rest = self.tokens[detour.tokens.end..limit].iter().map(|token| token.terminal);
        let terminals = detour.replacement.iter().copied().chain(rest);
        let taken = self.stacks.borrow_mut().count_taken(detour.from, terminals);
        match taken.checked_sub(detour.replacement.len()) {
            Some(after) if detour.tokens.end + after == limit => ALL_THE_WAY,
            Some(after) => detour.tokens.end + after,
            None => 0,
        }
    }

    pub fn take(&mut self, detour: &Detour) {
        let mut stack = detour.from;
        for &terminal in &detour.replacement {
            stack = self.stacks.get_mut().feed(stack, terminal).expect("the detour was tried");
        }
        self.brackets.surplus += self.brace_change(detour);
        self.at = detour.tokens.end;
        self.floor = self.at;
        self.stack_before[self.at] = stack;
    }

    /// How many more `{` than `}` the detour adds.
    pub fn brace_change(&self, detour: &Detour) -> isize {
        let added = detour.replacement.iter().map(|&terminal| self.grammar.lexer.kind(terminal));
        let removed = self.kinds[detour.tokens.clone()].iter().copied();
        added.map(brace_count).sum::<isize>() - removed.map(brace_count).sum::<isize>()
    }

    pub fn detour(&self, offsets: Range<isize>, replacement: Vec<Terminal>) -> Option<Detour> {
        let tokens = self.index(offsets.start)?..self.index(offsets.end)?;
        Some(Detour { from: self.stack_at(offsets.start)?, tokens, replacement })
    }

    // ---- One token ----

    pub fn index(&self, offset: isize) -> Option<usize> {
        self.at.checked_add_signed(offset).filter(|&index| index < self.tokens.len())
    }

    pub fn offset(&self, index: usize) -> isize {
        index as isize - self.at as isize
    }

    /// The offset of the earliest token that a repair may change.
    pub fn earliest(&self) -> isize {
        self.offset(self.floor)
    }

    /// The offset of the end of the file.
    pub fn end(&self) -> isize {
        self.offset(self.tokens.len() - 1)
    }

    pub fn terminal(&self, offset: isize) -> Terminal {
        self.index(offset).map_or(Terminal::END, |index| self.tokens[index].terminal)
    }

    pub fn kind(&self, offset: isize) -> Kind {
        self.index(offset).map_or(Kind::End, |index| self.kinds[index])
    }

    pub fn span(&self, offset: isize) -> Span {
        self.index(offset).map_or(Span::default(), |index| self.tokens[index].span)
    }

    /// The empty place right after the token before `offset`.
    pub fn gap(&self, offset: isize) -> Span {
        Span::at(self.span(offset - 1).end)
    }

    pub fn text(&self, offset: isize) -> &'a str {
        &self.source.text()[self.span(offset).range()]
    }

    /// The text of some tokens, with what stands between them.
    pub fn text_of(&self, offsets: Range<isize>) -> &'a str {
        &self.source.text()[self.span(offsets.start).to(self.span(offsets.end - 1)).range()]
    }

    /// The token's text, for a message.
    pub fn quoted(&self, offset: isize) -> String {
        shortened(self.text(offset))
    }

    /// Whether the token is a name that is spelt as one of `words`. A keyword never is, so a hint
    /// about a word of another language stops when the grammar gains that word.
    pub fn is_word(&self, offset: isize, words: &[&str]) -> bool {
        let is_spelt = |word: &&str| word.eq_ignore_ascii_case(self.text(offset));
        self.kind(offset) == Kind::Name && words.iter().any(is_spelt)
    }

    pub fn is_keyword(&self, offset: isize) -> bool {
        self.grammar.lexer.keyword(self.terminal(offset)).is_some()
    }

    pub fn starts_line(&self, offset: isize) -> bool {
        self.index(offset).is_some_and(|index| self.layout.starts_line[index])
    }

    pub fn indent(&self, offset: isize) -> u32 {
        self.index(offset).map_or(0, |index| self.layout.indent[index])
    }

    // ---- What the parser would take ----

    fn stack_at(&self, offset: isize) -> Option<Stack> {
        let index = self.index(offset).filter(|index| (self.floor..=self.at).contains(index))?;
        Some(self.stack_before[index])
    }

    /// Whether the parser would have taken a token of this kind in place of the one at `offset`.
    pub fn takes(&self, offset: isize, kind: Kind) -> bool {
        let terminal = self.grammar.lexer.terminal(kind);
        terminal.is_some_and(|terminal| self.takes_terminal(offset, terminal))
    }

    pub fn takes_terminal(&self, offset: isize, terminal: Terminal) -> bool {
        self.stack_at(offset).is_some_and(|stack| self.stacks.borrow_mut().takes(stack, terminal))
    }

    /// Whether a statement could start at `offset`.
    pub fn takes_statement(&self, offset: isize) -> bool {
        self.takes(offset, Kind::If)
    }

    // ---- Searching ----

    /// The modes in the heading of the subprogram of this name, if there is just one such.
    pub fn declared_modes(&self, name: &str) -> Option<Vec<&'a str>> {
        let [heading] = self.names.headings.get(name)?[..] else { return None };
        self.modes_after(heading)
    }

    /// The modes in the first call of this name.
    pub fn called_modes(&self, name: &str) -> Option<Vec<&'a str>> {
        self.modes_after(*self.names.calls.get(name)?)
    }

    /// `None` if a parameter in the list after the token at `index` has no mode.
    fn modes_after(&self, index: usize) -> Option<Vec<&'a str>> {
        let open = self.offset(index) + 1;
        let close =
            if self.kind(open) == Kind::LeftParenthesis { self.partner(open)? } else { open };
        let mut modes = Vec::new();
        for at in (open..close).filter(|&at| at == open || self.is_comma_of(open, at)) {
            match self.kind(at + 1) {
                Kind::In | Kind::Inout | Kind::Copy => modes.push(self.text(at + 1)),
                Kind::RightParenthesis => {}
                _ => return None,
            }
        }
        Some(modes)
    }

    /// Whether the token at `offset` separates two items of the list that `open` starts.
    pub fn is_comma_of(&self, open: isize, offset: isize) -> bool {
        self.kind(offset) == Kind::Comma && self.enclosing(offset) == Some(open)
    }

    /// Whether the tokens from `offset` on are of these kinds.
    pub fn has(&self, offset: isize, kinds: &[Kind]) -> bool {
        kinds.iter().zip(offset..).all(|(&kind, at)| self.kind(at) == kind)
    }

    /// The other bracket of the pair that the token at `offset` belongs to.
    pub fn partner(&self, offset: isize) -> Option<isize> {
        Some(self.offset(self.brackets.partner(self.index(offset)?)?))
    }

    /// The innermost bracket that is open at `offset`.
    pub fn enclosing(&self, offset: isize) -> Option<isize> {
        Some(self.offset(self.brackets.enclosing(self.index(offset)?)?))
    }

    /// The `(` and `[` that are open at the error, from the innermost.
    pub fn open_brackets(&self) -> impl Iterator<Item = isize> {
        let open = std::iter::successors(self.enclosing(0), |&inner| self.enclosing(inner));
        open.take(FARTHEST as usize).take_while(|&at| self.kind(at) != Kind::LeftBrace)
    }

    /// The first token from `offset` on that `is_wanted`, or else the one that ends the brackets
    /// round `offset`. It passes over whole pairs of brackets.
    pub fn find(&self, offset: isize, is_wanted: impl Fn(isize) -> bool) -> isize {
        use Kind::{End, RightBrace, RightBracket, RightParenthesis};
        let mut at = offset;
        for _ in 0..FARTHEST {
            if is_wanted(at)
                || matches!(self.kind(at), RightParenthesis | RightBracket | RightBrace | End)
            {
                break;
            }
            at = self.partner(at).unwrap_or(at) + 1;
        }
        at
    }

    pub fn find_kind(&self, offset: isize, kinds: &[Kind]) -> isize {
        self.find(offset, |at| kinds.contains(&self.kind(at)))
    }

    /// The same as `find`, backwards from the token before `offset`.
    pub fn find_back(&self, offset: isize, is_wanted: impl Fn(isize) -> bool) -> isize {
        use Kind::{End, LeftBrace, LeftBracket, LeftParenthesis};
        let mut at = offset - 1;
        for _ in 0..FARTHEST {
            if is_wanted(at)
                || matches!(self.kind(at), LeftParenthesis | LeftBracket | LeftBrace | End)
            {
                break;
            }
            at = self.partner(at).unwrap_or(at) - 1;
        }
        at
    }
}

pub fn is_comparison(kind: Kind) -> bool {
    use Kind::*;
    matches!(kind, Equal | NotEqual | Less | Greater | AtMost | AtLeast)
}

pub fn is_operator(kind: Kind) -> bool {
    matches!(kind, Kind::Plus | Kind::Minus | Kind::Times | Kind::Divide)
}
