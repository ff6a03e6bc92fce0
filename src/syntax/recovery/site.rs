//! The state of the walk, and the questions that a hint can ask about the place of an error.
//! Offsets count tokens from the one that the parser rejected.

use std::cell::RefCell;
use std::ops::Range;

use super::brackets::Brackets;
use super::repair::Edit;
use crate::diagnostics::Diagnostic;
use crate::language::Language;
use crate::source::escape::shortened;
use crate::source::{Source, Span};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Terminal, Token};
use crate::syntax::stack::{Stack, Stacks};

/// How many tokens must parse after an edit for it to be beyond doubt.
const WINDOW: usize = 30;

/// The reach of such an edit.
pub const ALL_THE_WAY: usize = usize::MAX;

pub struct Site<'a> {
    pub source: &'a Source,
    pub language: Language,
    pub grammar: &'static Grammar,
    pub tokens: &'a [Token],
    pub brackets: Brackets,
    pub stacks: RefCell<Stacks<'static>>,
    /// The stack that each token met, from `floor` to `at`.
    pub before: Vec<Stack>,
    pub at: usize,
    /// The first token after the last edit.
    pub floor: usize,
}

/// A known mistake: how to get past it, and what to say.
pub struct Mend {
    pub edit: Edit,
    pub diagnostic: Diagnostic,
}

impl<'a> Site<'a> {
    /// Parses on. Returns whether it stopped short of the end, at an error or on a deep stack.
    pub fn advance_to_error(&mut self, max_depth: u32) -> bool {
        while self.stack().depth <= max_depth {
            let (stack, kind) = (self.stack(), self.kind(0));
            let Some(next) = self.stacks.get_mut().feed(stack, kind) else { break };
            if kind == Terminal::END {
                return false;
            }
            self.at += 1;
            self.before[self.at] = next;
        }
        true
    }

    pub fn stack(&self) -> Stack {
        self.before[self.at]
    }

    /// The first token that fails once `edit` is made, or 0 if the edit itself does.
    pub fn reach(&self, edit: &Edit) -> usize {
        let limit = (self.at.max(edit.tokens.end) + WINDOW).min(self.tokens.len());
        let rest = self.tokens[edit.tokens.end..limit].iter().map(|token| token.kind);
        let terminals = edit.replacement.iter().copied().chain(rest);
        let taken = self.stacks.borrow_mut().count_taken(edit.from, terminals);
        match taken.checked_sub(edit.replacement.len()).map(|taken| edit.tokens.end + taken) {
            Some(reach) if reach == limit => ALL_THE_WAY,
            reach => reach.unwrap_or(0),
        }
    }

    pub fn apply(&mut self, edit: &Edit) {
        let stacks = self.stacks.get_mut();
        let stack =
            edit.replacement.iter().try_fold(edit.from, |stack, &kind| stacks.feed(stack, kind));
        self.brackets.surplus += self.brace_change(edit);
        (self.at, self.floor) = (edit.tokens.end, edit.tokens.end);
        self.before[self.at] = stack.expect("an edit is tried before it is made");
    }

    /// How many more `{` than `}` the edit adds.
    pub fn brace_change(&self, edit: &Edit) -> isize {
        let weight = |kind: Terminal| self.brackets.weight(kind);
        let removed: isize =
            self.tokens[edit.tokens.clone()].iter().map(|token| weight(token.kind)).sum();
        edit.replacement.iter().map(|&kind| weight(kind)).sum::<isize>() - removed
    }

    pub fn index(&self, offset: isize) -> Option<usize> {
        self.at.checked_add_signed(offset).filter(|&index| index < self.tokens.len())
    }

    pub fn offset(&self, index: usize) -> isize {
        index as isize - self.at as isize
    }

    pub fn kind(&self, offset: isize) -> Terminal {
        self.index(offset).map_or(Terminal::END, |index| self.tokens[index].kind)
    }

    pub fn span(&self, offset: isize) -> Span {
        self.index(offset).map_or(Span::default(), |index| self.tokens[index].span)
    }

    /// The place right after the token before `offset`.
    pub fn gap(&self, offset: isize) -> Span {
        Span::at(self.span(offset - 1).end)
    }

    /// The token as the user wrote it.
    pub fn written(&self, offset: isize) -> String {
        shortened(&self.source.text()[self.span(offset).range()])
    }

    /// The token as the grammar knows it: `if`, `;`, `ID`, `INTEGER` or `EOF`.
    pub fn token(&self, offset: isize) -> &'static str {
        let (lexer, kind) = (self.grammar.lexer, self.kind(offset));
        lexer.spelling(kind).unwrap_or(lexer.name(kind))
    }

    pub fn is_keyword(&self, offset: isize) -> bool {
        self.grammar.lexer.keyword(self.kind(offset)).is_some()
    }

    pub fn starts_line(&self, offset: isize) -> bool {
        let gap = self.span(offset - 1).end as usize..self.span(offset).start as usize;
        self.source.text().get(gap).is_some_and(|gap| gap.contains('\n'))
    }

    fn stack_before(&self, offset: isize) -> Option<Stack> {
        let index = self.index(offset).filter(|index| (self.floor..=self.at).contains(index))?;
        Some(self.before[index])
    }

    /// Whether the parser would have taken `token` in place of the one at `offset`.
    pub fn takes(&self, offset: isize, token: &str) -> bool {
        self.grammar.lexer.terminal(token).is_some_and(|kind| self.takes_kind(offset, kind))
    }

    pub fn takes_kind(&self, offset: isize, kind: Terminal) -> bool {
        self.stack_before(offset).is_some_and(|stack| self.stacks.borrow_mut().takes(stack, kind))
    }

    /// The offset of the next token, from `offset` on, that is one of `tokens` or the end.
    pub fn find(&self, offset: isize, tokens: &[&str]) -> isize {
        let is_found =
            |&at: &isize| self.kind(at) == Terminal::END || tokens.contains(&self.token(at));
        (offset..).find(is_found).unwrap_or(offset)
    }

    /// The offset of the bracket that closes the one at `offset`.
    pub fn closer(&self, offset: isize) -> Option<isize> {
        Some(self.offset(self.brackets.closer(self.index(offset)?)?))
    }

    /// The offsets of the brackets that are open at the error, from the innermost.
    pub fn open_brackets(&self) -> impl Iterator<Item = isize> {
        self.brackets.open_at(self.at).map(|index| self.offset(index))
    }

    pub fn edit(&self, offsets: Range<isize>, replacement: Vec<Terminal>) -> Option<Edit> {
        let tokens = self.index(offsets.start)?..self.index(offsets.end)?;
        Some(Edit { from: self.stack_before(offsets.start)?, tokens, replacement })
    }

    /// Proposes to read `replacement` in place of the tokens at `offsets`.
    pub fn mend(
        &self,
        offsets: Range<isize>,
        replacement: &[&str],
        diagnostic: Diagnostic,
    ) -> Option<Mend> {
        let replacement = replacement.iter().map(|token| self.grammar.lexer.terminal(token));
        Some(Mend { edit: self.edit(offsets, replacement.collect::<Option<_>>()?)?, diagnostic })
    }
}
