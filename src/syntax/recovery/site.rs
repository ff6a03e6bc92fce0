//! The place of a syntax error, and the questions that can be asked about it.
//! Offsets count tokens from the one that the parser rejected, so -1 is the token before it.

use std::ops::Range;

use super::brackets::{Brackets, Pairs};
use super::flaws::Flaw;
use super::layout::Layout;
use super::names::NamesInFile;
use super::route::{Detour, Route};
use super::scan::Scan;
use super::spelling::is_synonym;
use crate::language::Language;
use crate::source::Span;
use crate::source::escape::shortened;
use crate::syntax::grammar::Grammar;
use crate::syntax::known::{Kind, Part};
use crate::syntax::lexer::{Lexer, Terminal, Token};

/// How many tokens a hint searches, so that the time stays linear in the size of the file.
pub const FARTHEST: isize = 400;

pub struct Site<'a> {
    pub scan: &'a Scan<'a>,
    pub language: Language,
    pub grammar: &'static Grammar,
    pub lexer: &'static Lexer,
    pub tokens: &'a [Token],
    pub pairs: Pairs,
    pub brackets: Brackets,
    /// How many more blocks the file opens than it closes.
    pub surplus: isize,
    pub layout: Layout,
    pub names: NamesInFile<'a>,
    pub route: Route,
}

impl<'a> Site<'a> {
    /// `tokens` are those of `scan`, perhaps with a brace more or less.
    pub fn new(scan: &'a Scan, tokens: &'a [Token]) -> Self {
        let grammar = Grammar::of(scan.language);
        let pairs = Pairs::of(grammar.automaton);
        let mut site = Self {
            scan,
            language: scan.language,
            grammar,
            lexer: grammar.lexer,
            tokens,
            brackets: Brackets::new(&pairs, tokens),
            surplus: 0,
            pairs,
            layout: Layout::new(scan.source.text(), tokens),
            names: NamesInFile::new(scan.source.text(), tokens, grammar.automaton),
            route: Route::new(grammar, tokens),
        };
        site.surplus = (0..site.end()).map(|at| site.depth_change(at)).sum();
        site
    }

    /// What the token adds to the count of open blocks. Pascal's `begin` and `end` count too.
    fn depth_change(&self, offset: isize) -> isize {
        for brace in [Kind::LeftBrace, Kind::RightBrace] {
            if self.is_undeclared(offset) && is_synonym(self.text(offset), brace) {
                return self
                    .lexer
                    .terminal(brace)
                    .map_or(0, |brace| self.pairs.depth_change(brace));
            }
        }
        self.pairs.depth_change(self.terminal(offset))
    }

    /// How many more blocks the file would open than close, after these detours.
    pub fn surplus_after(&self, detours: &[Detour]) -> isize {
        let mut surplus = self.surplus;
        for detour in detours {
            for &terminal in &detour.replacement {
                surplus += self.pairs.depth_change(terminal);
            }
            for index in detour.tokens.clone() {
                surplus -= self.depth_change(self.offset(index));
            }
        }
        surplus
    }

    // ---- One token ----

    pub fn index(&self, offset: isize) -> Option<usize> {
        self.route.at.checked_add_signed(offset).filter(|&index| index < self.tokens.len())
    }

    pub fn offset(&self, index: usize) -> isize {
        index as isize - self.route.at as isize
    }

    /// The offset of the earliest token that a repair may change.
    pub fn earliest(&self) -> isize {
        self.offset(self.route.floor)
    }

    /// The offset of the end of the file.
    pub fn end(&self) -> isize {
        self.offset(self.tokens.len() - 1)
    }

    pub fn terminal(&self, offset: isize) -> Terminal {
        self.index(offset).map_or(Terminal::END, |index| self.tokens[index].terminal)
    }

    pub fn kind(&self, offset: isize) -> Kind {
        self.lexer.kind(self.terminal(offset))
    }

    pub fn span(&self, offset: isize) -> Span {
        self.index(offset).map_or(Span::default(), |index| self.tokens[index].span)
    }

    /// The empty place right after the token before `offset`.
    pub fn gap(&self, offset: isize) -> Span {
        Span::at(self.span(offset - 1).end)
    }

    pub fn text(&self, offset: isize) -> &'a str {
        &self.scan.source.text()[self.span(offset).range()]
    }

    /// The text of some tokens, with what stands between them.
    pub fn text_of(&self, offsets: Range<isize>) -> &'a str {
        &self.scan.source.text()[self.span(offsets.start).to(self.span(offsets.end - 1)).range()]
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
        self.lexer.keyword(self.terminal(offset)).is_some()
    }

    /// Whether the token is one that `part` can start with.
    pub fn starts(&self, offset: isize, part: Part) -> bool {
        self.grammar.automaton.first(part).contains(&self.terminal(offset))
    }

    pub fn flaw(&self, offset: isize) -> Option<Flaw> {
        self.scan.flaw(self.span(offset))
    }

    pub fn is_undeclared(&self, offset: isize) -> bool {
        self.kind(offset) == Kind::Name && !self.names.declared.contains(self.text(offset))
    }

    /// Whether a name at `offset` would be declared there.
    pub fn declares(&self, offset: isize) -> bool {
        self.index(offset).is_some_and(|index| self.names.declares[index])
    }

    pub fn starts_line(&self, offset: isize) -> bool {
        self.index(offset).is_some_and(|index| self.layout.starts_line[index])
    }

    pub fn indent(&self, offset: isize) -> u32 {
        self.index(offset).map_or(0, |index| self.layout.indent[index])
    }

    // ---- What the parser would take ----

    /// Whether the parser would have taken tokens of these kinds in place of the one at `offset`.
    pub fn takes(&self, offset: isize, kinds: &[Kind]) -> bool {
        let stack = self.index(offset).and_then(|index| self.route.stack_before(index));
        let terminals: Option<Vec<Terminal>> =
            kinds.iter().map(|&kind| self.lexer.terminal(kind)).collect();
        stack.zip(terminals).is_some_and(|(stack, terminals)| self.route.takes(stack, &terminals))
    }

    /// Whether a statement could start at `offset`.
    pub fn takes_statement(&self, offset: isize) -> bool {
        self.takes(offset, &[Kind::Name, Kind::Assign])
    }

    // ---- Searching ----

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
        open.take(FARTHEST as usize)
            .take_while(|&at| self.pairs.depth_change(self.terminal(at)) == 0)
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
