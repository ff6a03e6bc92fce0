//! The `b` of the grammars' actions. It makes the nodes of the tree.
//!
//! | To make | See |
//! | --- | --- |
//! | lists, and notes of extensions | this file |
//! | names, constants and arithmetic | `expressions.rs` |
//! | comparisons, `and`, `or` and `not` | `conditions.rs` |
//! | statements | `statements.rs` |
//! | blocks and subprograms | `blocks.rs` |
//!
//! Each method returns a new node and changes no old one, so an action may use a node twice. The
//! builder also checks what no rule can: the length of a name, the size of a constant, and the
//! depth of nesting.
//!
//! A loaded grammar can call a method once `loader/actions/library.rs` lists it.

mod blocks;
mod conditions;
mod expressions;
mod statements;

use rustc_hash::FxHashMap;

use super::ast::*;
use super::extension::{Extension, Notes};
use super::{MAX_DEPTH, messages};
use crate::diagnostics::Diagnostics;
use crate::header::NameLimit;
use crate::language::{Dialect, Edition, Language};
use crate::source::Span;

pub struct Builder<'s> {
    text: &'s str,
    language: Language,
    name_limit: NameLimit,
    ast: Ast<'s>,
    symbols: FxHashMap<&'s str, Symbol>,
    /// Where each name that is too long first stands. Actions do not run in the order of the text.
    long_names: FxHashMap<&'s str, Span>,
    notes: Notes,
    diagnostics: Diagnostics,
    too_deep: Option<Span>,
}

impl<'s> Builder<'s> {
    /// The list with one more item at its end.
    pub fn append<T: Listed>(&mut self, list: List<T>, item: T) -> List<T> {
        T::links_mut(&mut self.ast.lists).append(list, item)
    }

    /// A list of these items, as in `b.list([first, second])`. `List::EMPTY` has none.
    pub fn list<T: Listed>(&mut self, items: impl IntoIterator<Item = T>) -> List<T> {
        let mut list = List::EMPTY;
        for item in items {
            list = self.append(list, item);
        }
        list
    }

    /// The items of a list, for an action to loop over: `for arm in b.items(arms) { ... }`.
    pub fn items<T: Listed>(&self, list: List<T>) -> Vec<T> {
        self.ast.items(list).collect()
    }

    /// The items of `first`, and then those of `second`.
    pub fn concat<T: Listed>(&mut self, mut first: List<T>, second: List<T>) -> List<T> {
        for item in self.items(second) {
            first = self.append(first, item);
        }
        first
    }

    /// Returns `node`, and notes that the text at `place` goes beyond the course's grammar.
    pub fn extension<T>(&mut self, extension: Extension, place: impl Place, node: T) -> T {
        let span = place.span(self);
        self.notes.extension(extension, span, &mut self.diagnostics);
        node
    }

    /// Returns `height`, and notes if a node of that height at `span` is nested too deep.
    fn checked(&mut self, height: Height, span: Span) -> Height {
        if height > self.ast.tallest {
            self.ast.tallest = height;
            if height.levels() > MAX_DEPTH && self.too_deep.is_none() {
                self.too_deep = Some(span);
            }
        }
        height
    }
}

/// The parser uses these, and actions do not.
impl<'s> Builder<'s> {
    pub(super) fn new(text: &'s str, dialect: Dialect) -> Self {
        Self {
            text,
            language: dialect.language,
            name_limit: dialect.language.header().name_limit,
            ast: Ast::default(),
            symbols: FxHashMap::default(),
            long_names: FxHashMap::default(),
            notes: Notes::new(dialect.edition),
            diagnostics: Diagnostics::new(dialect.edition),
            too_deep: None,
        }
    }

    pub(super) fn edition_of_blocks(&self) -> Option<Edition> {
        self.notes.first_form
    }

    /// The tree, unless it is too deep to visit.
    pub(super) fn finish(mut self, omitted_semicolons: &[u32]) -> (Option<Ast<'s>>, Diagnostics) {
        self.notes.omitted_semicolons(omitted_semicolons, self.text, &mut self.diagnostics);
        self.notes.finish(&mut self.diagnostics);
        if let NameLimit::Longest(longest) = self.name_limit {
            for (name, &span) in &self.long_names {
                self.diagnostics.push(messages::name_too_long(name, span, longest));
            }
        }
        if let Some(span) = self.too_deep {
            self.diagnostics.push(messages::too_deep(span));
            return (None, self.diagnostics);
        }
        (Some(self.ast), self.diagnostics)
    }
}

/// Where a node stands, for messages and for the line numbers of listings.
///
/// A token will do, or an offset from `@L` or `@R`, or a name, an expression or a statement.
pub trait Place: Copy {
    fn span(self, builder: &Builder) -> Span;
}

impl Place for &str {
    /// A token is a slice of the source, so its address says where it is.
    #[inline]
    fn span(self, builder: &Builder) -> Span {
        let start = self.as_ptr().addr().wrapping_sub(builder.text.as_ptr().addr());
        if start < builder.text.len() {
            return Span::new(start, start + self.len());
        }
        // An action has made up this text, as in `b.constant(None, "1")`. The latest name is near.
        builder.ast.names.values().last().map_or(Span::default(), |name| name.span)
    }
}

impl Place for usize {
    fn span(self, builder: &Builder) -> Span {
        Span::at(builder.text.floor_char_boundary(self) as u32)
    }
}

impl Place for Span {
    fn span(self, _: &Builder) -> Span {
        self
    }
}

impl Place for NameId {
    fn span(self, builder: &Builder) -> Span {
        builder.ast.names[self].span
    }
}

impl Place for Expression {
    fn span(self, builder: &Builder) -> Span {
        builder.ast.span_of(self)
    }
}

impl Place for StatementId {
    fn span(self, builder: &Builder) -> Span {
        builder.ast.statements[self].span
    }
}

/// From one place to another.
impl<A: Place, B: Place> Place for (A, B) {
    fn span(self, builder: &Builder) -> Span {
        self.0.span(builder).to(self.1.span(builder))
    }
}
