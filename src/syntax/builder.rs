//! What the grammars' actions call. It makes the nodes, and checks what no grammar rule can:
//! the length of a name, the size of a constant, and the depth of nesting.

use rustc_hash::FxHashMap;

use super::ast::*;
use super::extension::{Extension, Notes};
use super::{MAX_DEPTH, NAME_LENGTH, literal, messages};
use crate::arena::Id;
use crate::diagnostics::Diagnostics;
use crate::language::{Dialect, Edition, Language};
use crate::source::Span;

pub struct Builder<'s> {
    text: &'s str,
    ast: Ast<'s>,
    symbols: FxHashMap<&'s str, Symbol>,
    /// Where each name that is too long first stands. Actions do not run in the order of the text.
    long_names: FxHashMap<&'s str, Span>,
    notes: Notes,
    diagnostics: Diagnostics,
    too_deep: Option<Span>,
}

/// An operator, with its token.
type Sign<'s> = (Operator, &'s str);

/// What an action can name a place by: a token, an offset, a name or an expression.
pub trait Place: Copy {
    fn span(self, builder: &Builder) -> Span;
}

pub fn append<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

fn joined(mut lists: Vec<Vec<NameId>>) -> Vec<NameId> {
    if lists.len() == 1 { lists.remove(0) } else { lists.concat() }
}

impl<'s> Builder<'s> {
    pub fn new(text: &'s str, dialect: Dialect) -> Self {
        Self {
            text,
            ast: Ast::default(),
            symbols: FxHashMap::default(),
            long_names: FxHashMap::default(),
            notes: Notes::new(dialect.edition),
            diagnostics: Diagnostics::new(dialect.edition),
            too_deep: None,
        }
    }

    /// The tree, unless it is too deep to visit.
    pub fn finish(mut self) -> (Option<Ast<'s>>, Diagnostics) {
        self.notes.finish(&mut self.diagnostics);
        self.long_names
            .values()
            .for_each(|&span| self.diagnostics.push(messages::name_too_long(span)));
        if let Some(span) = self.too_deep {
            self.diagnostics.push(messages::too_deep(span));
        }
        (self.too_deep.is_none().then_some(self.ast), self.diagnostics)
    }

    /// Notes that `node` goes beyond the course's grammar at `place`.
    pub fn extension<T>(&mut self, extension: Extension, place: impl Place, node: T) -> T {
        let span = place.span(self);
        let extension = match extension {
            Extension::NoSemicolon if !self.text[..span.start as usize].ends_with('}') => {
                Extension::NoSecondSemicolon
            }
            _ => extension,
        };
        self.notes.extension(extension, span, &mut self.diagnostics);
        node
    }

    fn above(&mut self, height: Height, span: Span) -> Height {
        if usize::from(height) == MAX_DEPTH {
            self.too_deep.get_or_insert(span);
        }
        self.ast.tallest = self.ast.tallest.max(height.saturating_add(1));
        height.saturating_add(1)
    }

    // ---- Names and constants ----

    pub fn name(&mut self, token: &'s str) -> NameId {
        if token.len() > NAME_LENGTH {
            let span = token.span(self);
            self.long_names
                .entry(token)
                .and_modify(|first| *first = span.min(*first))
                .or_insert(span);
        }
        self.intern(token, token)
    }

    /// A name of any length, of which only the start counts.
    pub fn truncated_name(&mut self, token: &'s str) -> NameId {
        self.intern(token, &token[..token.floor_char_boundary(NAME_LENGTH)])
    }

    fn intern(&mut self, token: &str, spelling: &'s str) -> NameId {
        let symbol = self.symbols.get(spelling).copied().unwrap_or_else(|| {
            let symbol = self.ast.spellings.push(spelling);
            self.symbols.insert(spelling, symbol);
            symbol
        });
        self.ast.names.push(Name { symbol, span: token.span(self) })
    }

    pub fn constant(&mut self, sign: Option<Sign>, digits: &str) -> ExpressionId {
        self.constant_of(Language::Cimple, sign, digits)
    }

    /// A constant of 16 bits.
    pub fn short_constant(&mut self, sign: Option<Sign>, digits: &str) -> ExpressionId {
        self.constant_of(Language::Strange, sign, digits)
    }

    fn constant_of(&mut self, of: Language, sign: Option<Sign>, digits: &str) -> ExpressionId {
        let span = sign.map_or(digits, |sign| sign.1).span(self).to(digits.span(self));
        let is_negative = matches!(sign, Some((Operator::Subtract, _)));
        let value = literal::value(of, is_negative, digits, span, &mut self.diagnostics);
        self.expression(ExpressionKind::Constant(value), span, 0)
    }

    // ---- Blocks ----

    pub fn block_2021(
        &mut self,
        start: usize,
        declarations: Vec<Vec<NameId>>,
        subprograms: Vec<SubprogramId>,
        body: StatementId,
    ) -> Box<Block> {
        // Only a block with something before its `{` differs from one of 2022.
        let rest = &self.text[start..];
        if !rest.starts_with('{') {
            let word = rest.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(rest.len());
            self.notes.block(Edition::Cimple2021, Span::new(start, start + word));
        }
        Box::new(Block { variables: joined(declarations), subprograms, body })
    }

    pub fn block_2022(
        &mut self,
        brace: &str,
        declarations: Vec<Vec<NameId>>,
        subprograms: Vec<SubprogramId>,
        body: Vec<StatementId>,
    ) -> Box<Block> {
        self.notes.block(Edition::Cimple2022, brace.span(self));
        // After `procedure q();` the braces that were meant for `q` pass for this block's statements.
        if let Some(&last) = subprograms.last() {
            let Span { start, end } =
                self.ast.statements[self.ast.subprograms[last].block.body].span;
            let rest = self.text[start as usize..].strip_prefix(';');
            if rest.is_some_and(|rest| rest.trim_start().starts_with('{')) {
                self.diagnostics.push(messages::empty_body(Span { start, end }));
            }
        }
        self.block(brace, joined(declarations), subprograms, body)
    }

    pub fn block(
        &mut self,
        brace: &str,
        variables: Vec<NameId>,
        subprograms: Vec<SubprogramId>,
        body: Vec<StatementId>,
    ) -> Box<Block> {
        Box::new(Block { variables, subprograms, body: self.braces(brace, body) })
    }

    pub fn subprogram(
        &mut self,
        kind: SubprogramKind,
        name: NameId,
        formals: Vec<Formal>,
        block: Box<Block>,
    ) -> SubprogramId {
        let inner = block.subprograms.iter().map(|&inner| self.ast.subprograms[inner].height).max();
        let height = self.above(inner.unwrap_or(0), name.span(self));
        self.ast.subprograms.push(Subprogram { kind, name, formals, block, height })
    }

    // ---- Statements ----

    pub fn statement(&mut self, start: impl Place, kind: StatementKind) -> StatementId {
        let span = start.span(self);
        let height = self.tallest_part(&kind).map_or(0, |height| self.above(height, span));
        self.ast.statements.push(Statement { kind, span, height })
    }

    /// A body in braces, which is no deeper than the same body without them.
    pub fn braces(&mut self, start: impl Place, statements: Vec<StatementId>) -> StatementId {
        let kind = StatementKind::Sequence(statements);
        let height = self.tallest_part(&kind).unwrap_or(0);
        self.ast.statements.push(Statement { kind, span: start.span(self), height })
    }

    /// Braces that stand as a statement.
    pub fn group(&mut self, brace: &str, statements: Vec<StatementId>) -> StatementId {
        let group = self.statement(brace, StatementKind::Sequence(statements));
        self.extension(Extension::GroupAsStatement, brace, group)
    }

    pub fn nothing(&mut self, place: impl Place) -> StatementId {
        self.braces(place, Vec::new())
    }

    fn tallest_part(&self, kind: &StatementKind) -> Option<Height> {
        use StatementKind::*;
        let height = |&part: &StatementId| self.ast.statements[part].height;
        let of_arms = |arms: &[Arm]| arms.iter().map(|arm| height(&arm.body)).max();
        match kind {
            Sequence(parts) => parts.iter().map(height).max(),
            If(_, then, otherwise) => otherwise.as_ref().map(height).max(Some(height(then))),
            While(_, body) | DoWhile(body, _) => Some(height(body)),
            Switchcase(arms, default) => of_arms(arms).max(Some(height(default))),
            Forcase(arms, default) | Incase(arms, default) => {
                of_arms(arms).max(default.as_ref().map(height))
            }
            Assign(..) | Exit | Call(_) | Return(_) | Print(_) | Input(_) => None,
        }
    }

    pub fn call_statement(
        &mut self,
        start: &str,
        callee: NameId,
        actuals: Vec<Actual>,
    ) -> StatementId {
        let invocation = self.invocation(callee, actuals);
        self.statement(start, StatementKind::Call(invocation))
    }

    fn invocation(&mut self, callee: NameId, actuals: Vec<Actual>) -> Id<Invocation> {
        self.ast.invocations.push(Invocation { callee, actuals })
    }

    // ---- Conditions ----

    pub fn compare(
        &mut self,
        left: ExpressionId,
        how: Relation,
        right: ExpressionId,
    ) -> ConditionId {
        self.ast
            .conditions
            .push(Condition { kind: ConditionKind::Compare(left, how, right), height: 0 })
    }

    pub fn not(&mut self, inner: ConditionId) -> ConditionId {
        let height = self.ast.conditions[inner].height;
        self.ast.conditions.push(Condition { kind: ConditionKind::Not(inner), height })
    }

    pub fn and(&mut self, left: ConditionId, right: ConditionId) -> ConditionId {
        let is_list = matches!(self.ast.conditions[left].kind, ConditionKind::And(_));
        self.join(left, right, (!is_list).then(|| ConditionKind::And(vec![left])))
    }

    pub fn or(&mut self, left: ConditionId, right: ConditionId) -> ConditionId {
        let is_list = matches!(self.ast.conditions[left].kind, ConditionKind::Or(_));
        self.join(left, right, (!is_list).then(|| ConditionKind::Or(vec![left])))
    }

    /// Adds `right` to the new list, or else to the list that `left` is.
    fn join(
        &mut self,
        left: ConditionId,
        right: ConditionId,
        new: Option<ConditionKind>,
    ) -> ConditionId {
        let conditions = &mut self.ast.conditions;
        let height = conditions[left].height.max(conditions[right].height);
        let list = new.map_or(left, |kind| conditions.push(Condition { kind, height }));
        conditions[list].height = height;
        if let ConditionKind::And(parts) | ConditionKind::Or(parts) = &mut conditions[list].kind {
            parts.push(right);
        }
        list
    }

    pub fn brackets(&mut self, open: &str, inner: ConditionId) -> ConditionId {
        let height = self.above(self.ast.conditions[inner].height, open.span(self));
        self.ast.conditions[inner].height = height;
        inner
    }

    // ---- Expressions ----

    fn expression(&mut self, kind: ExpressionKind, span: Span, height: Height) -> ExpressionId {
        self.ast.expressions.push(Expression { kind, span, height })
    }

    pub fn variable(&mut self, name: NameId) -> ExpressionId {
        self.expression(ExpressionKind::Variable(name), name.span(self), 0)
    }

    pub fn variable_or_call(&mut self, name: NameId) -> ExpressionId {
        self.expression(ExpressionKind::VariableOrCall(name), name.span(self), 0)
    }

    pub fn call(&mut self, callee: NameId, actuals: Vec<Actual>) -> ExpressionId {
        let inner = actuals.iter().filter_map(|actual| match *actual {
            Actual::In(value) => Some(self.ast.expressions[value].height),
            Actual::Inout(_) | Actual::Copy(_) => None,
        });
        let span = callee.span(self);
        let height = self.above(inner.max().unwrap_or(0), span);
        let invocation = self.invocation(callee, actuals);
        self.expression(ExpressionKind::Call(invocation), span, height)
    }

    pub fn parentheses(&mut self, open: &str, inner: ExpressionId, close: &str) -> ExpressionId {
        let height = self.above(self.ast.expressions[inner].height, open.span(self));
        self.ast.expressions[inner].span = open.span(self).to(close.span(self));
        self.ast.expressions[inner].height = height;
        inner
    }

    pub fn signed(&mut self, (sign, token): Sign, term: ExpressionId) -> ExpressionId {
        let Expression { span, height, .. } = self.ast.expressions[term];
        match sign {
            Operator::Subtract => {
                self.expression(ExpressionKind::Negate(term), token.span(self).to(span), height)
            }
            _ => term,
        }
    }

    pub fn binary(&mut self, left: ExpressionId, sign: Sign, right: ExpressionId) -> ExpressionId {
        let (operator, at) = (sign.0, sign.1.span(self).start);
        let Ast { expressions, operations, .. } = &mut self.ast;
        let last = operations.push(Operation { operator, at, operand: right, next: None });
        let span = expressions[left].span.to(expressions[right].span);
        let height = expressions[left].height.max(expressions[right].height);
        if let ExpressionKind::Chain(operand, list) = expressions[left].kind {
            operations[list.last].next = Some(last);
            let kind = ExpressionKind::Chain(operand, Operations { last, ..list });
            expressions[left] = Expression { kind, span, height };
            return left;
        }
        self.expression(ExpressionKind::Chain(left, Operations { first: last, last }), span, height)
    }
}

impl Place for &str {
    /// A token is a slice of the source, so its address says where it is.
    fn span(self, builder: &Builder) -> Span {
        let start = self.as_ptr().addr() - builder.text.as_ptr().addr();
        Span::new(start, start + self.len())
    }
}

impl Place for usize {
    fn span(self, _: &Builder) -> Span {
        Span::new(self, self)
    }
}

impl Place for NameId {
    fn span(self, builder: &Builder) -> Span {
        builder.ast.names[self].span
    }
}

impl Place for ExpressionId {
    fn span(self, builder: &Builder) -> Span {
        builder.ast.expressions[self].span
    }
}
