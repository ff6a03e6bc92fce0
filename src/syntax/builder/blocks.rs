//! Blocks and subprograms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Builder, Place};
use crate::source::Span;
use crate::syntax::ast::*;
use crate::syntax::messages;

impl Builder<'_> {
    /// A block with its declarations and subprograms before its body, as only the edition of 2021
    /// has it. It starts at `start`.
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
            self.only_in(2021, Span::new(start, start + word));
        }
        self.ast.blocks.push(Block { variables, subprograms, body, start: start as u32 })
    }

    /// A block with those inside its braces, as only the edition of 2022 has it.
    pub fn block_2022(
        &mut self,
        brace: &str,
        variables: List<NameId>,
        subprograms: List<SubprogramId>,
        statements: List<StatementId>,
    ) -> BlockId {
        self.only_in(2022, brace.span(self));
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

    fn only_in(&mut self, year: u16, span: Span) {
        if let Some(edition) = self.language.editions().find(|edition| edition.year() == year) {
            self.notes.block(edition, span);
        }
    }

    /// A block whose declarations start right after `opener`, which is a token such as `{`, or `@L`.
    pub fn block(
        &mut self,
        opener: impl Place,
        variables: List<NameId>,
        subprograms: List<SubprogramId>,
        statements: List<StatementId>,
    ) -> BlockId {
        let body = self.braces(opener, statements);
        let start = opener.span(self).end;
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
        let has_named_result = false;
        self.ast.subprograms.push(Subprogram {
            kind,
            keyword,
            name,
            formals,
            block,
            height,
            has_named_result,
        })
    }

    /// The same function, but one that sets its result by assigning to its own name.
    pub fn with_named_result(&mut self, function: SubprogramId) -> SubprogramId {
        self.ast
            .subprograms
            .push(Subprogram { has_named_result: true, ..self.ast.subprograms[function] })
    }

    /// The parameters of a heading that has only their `names`. Each must be in just one of the
    /// lists that follow it.
    pub fn formals(
        &mut self,
        names: List<NameId>,
        ins: List<NameId>,
        inouts: List<NameId>,
    ) -> List<Formal> {
        let ast = &mut self.ast;
        let mut listed: FxHashMap<Symbol, Formal> = FxHashMap::default();
        let in_heading: FxHashSet<Symbol> =
            ast.items(names).map(|name| ast.names[name].symbol).collect();
        let mut errors = Vec::new();
        for (list, mode) in [(ins, Mode::In), (inouts, Mode::Inout)] {
            for name in ast.items(list) {
                let Name { symbol, span } = ast.names[name];
                if !in_heading.contains(&symbol) {
                    errors.push(messages::listed_name_is_no_parameter(ast.spelling(name), span));
                } else if let Some(first) = listed.insert(symbol, Formal { mode, name }) {
                    let first = ast.names[first.name].span;
                    errors.push(messages::parameter_listed_twice(ast.spelling(name), span, first));
                }
            }
        }
        let mut formals = Vec::new();
        for name in ast.items(names) {
            let Name { symbol, span } = ast.names[name];
            let mode = listed.get(&symbol).map(|formal| formal.mode);
            if mode.is_none() {
                errors.push(messages::parameter_without_mode(ast.spelling(name), span));
            }
            formals.push(Formal { mode: mode.unwrap_or(Mode::In), name });
        }
        ast.semantic_errors.extend(errors);
        self.list(formals)
    }
}
