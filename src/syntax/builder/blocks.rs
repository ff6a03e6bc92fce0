//! Blocks and subprograms.

use super::{Builder, Place};
use crate::language::Edition;
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::messages;

impl Builder<'_> {
    /// A block with its declarations and subprograms before its body. It starts at `start`.
    pub fn block_2021(
        &mut self,
        start: usize,
        variables: List<NameId>,
        subprograms: List<SubprogramId>,
        body: StatementId,
    ) -> BlockId {
        let start = start.span(self).start as usize;
        let rest = &self.text[start..];
        // Only a block with something before its `{` differs from one of 2022.
        if !rest.starts_with('{') {
            let word = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
            self.notes.block(Edition::Cimple2021, Span::new(start, start + word));
        }
        self.ast.blocks.push(Block { variables, subprograms, body, start: start as u32 })
    }

    /// A block of Cimple with its declarations and subprograms inside its braces.
    pub fn block_2022(
        &mut self,
        brace: &str,
        variables: List<NameId>,
        subprograms: List<SubprogramId>,
        statements: List<StatementId>,
    ) -> BlockId {
        self.notes.block(Edition::Cimple2022, brace.span(self));
        // After `procedure q();`, the braces that were meant for `q` pass for this block's own.
        if let Some(last) = self.ast.items(subprograms).last() {
            let body = self.ast.blocks[self.ast.subprograms[last].block].body.span(self);
            let after_semicolon = self.text[body.start as usize..].strip_prefix(';');
            if after_semicolon.is_some_and(|rest| rest.trim_start().starts_with('{')) {
                self.diagnostics.push(messages::empty_body(body));
            }
        }
        self.block(brace, variables, subprograms, statements)
    }

    /// A block in braces, of no particular edition.
    pub fn block(
        &mut self,
        brace: &str,
        variables: List<NameId>,
        subprograms: List<SubprogramId>,
        statements: List<StatementId>,
    ) -> BlockId {
        let body = self.braces(brace, statements);
        let start = brace.span(self).end;
        self.ast.blocks.push(Block { variables, subprograms, body, start })
    }

    /// A function or a procedure. Its kind comes with its keyword, as in `(Function, k)`.
    pub fn subprogram(
        &mut self,
        (kind, keyword): (SubprogramKind, &str),
        name: NameId,
        formals: List<Formal>,
        block: BlockId,
    ) -> SubprogramId {
        let mut tallest = Height::LEAF;
        for inner in self.ast.items(self.ast.blocks[block].subprograms) {
            tallest = tallest.max(self.ast.subprograms[inner].height);
        }
        let height = self.checked(tallest.plus_level(), name.span(self));
        let keyword = keyword.span(self);
        self.ast.subprograms.push(Subprogram { kind, keyword, name, formals, block, height })
    }
}
