//! What a condition mentions.

use smallvec::SmallVec;

use crate::scopes::{Meaning, Meanings};
use crate::syntax::ast::*;
use crate::syntax::visit::{Access, Visitor};

pub struct Mentions<'a> {
    meanings: &'a Meanings,
    pub variables: SmallVec<[NameId; 8]>,
    pub has_call: bool,
}

impl<'a> Mentions<'a> {
    pub fn of(condition: ConditionId, ast: &Ast, meanings: &'a Meanings) -> Self {
        let mut mentions = Self { meanings, variables: SmallVec::new(), has_call: false };
        mentions.visit_condition(ast, condition);
        mentions
    }
}

impl Visitor for Mentions<'_> {
    fn visit_invocation(&mut self, _: &Ast, _: &Invocation) {
        self.has_call = true;
    }

    fn visit_variable(&mut self, _: &Ast, name: NameId, _: Access) {
        match self.meanings.of(name) {
            Some(Meaning::Variable(_)) => self.variables.push(name),
            _ => self.has_call = true,
        }
    }
}
