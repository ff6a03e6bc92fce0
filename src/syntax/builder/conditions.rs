//! Comparisons, and what joins them.

use super::{Builder, Place};
use crate::source::Span;
use crate::syntax::ast::*;

impl Builder<'_> {
    /// `left < right` and the like.
    pub fn compare(&mut self, left: Expression, how: Relation, right: Expression) -> ConditionId {
        let kind = ConditionKind::Compare(left, how, right);
        self.ast.conditions.push(Condition { kind, height: Height::LEAF })
    }

    /// A condition that always holds, or never: `b.truth(k, true)`.
    pub fn truth(&mut self, place: impl Place, holds: bool) -> ConditionId {
        let zero = self.number(place, 0);
        self.compare(zero, if holds { Relation::Equal } else { Relation::NotEqual }, zero)
    }

    /// It holds when `inner` does not.
    pub fn not(&mut self, inner: ConditionId) -> ConditionId {
        let height = self.ast.conditions[inner].height.plus_node();
        self.condition(ConditionKind::Not(inner), height)
    }

    /// `right` is tested only if `left` holds.
    pub fn and(&mut self, left: ConditionId, right: ConditionId) -> ConditionId {
        let earlier = match self.ast.conditions[left].kind {
            ConditionKind::And(parts) => Some(parts),
            _ => None,
        };
        self.join(left, earlier, right, ConditionKind::And)
    }

    /// `right` is tested only if `left` does not hold.
    pub fn or(&mut self, left: ConditionId, right: ConditionId) -> ConditionId {
        let earlier = match self.ast.conditions[left].kind {
            ConditionKind::Or(parts) => Some(parts),
            _ => None,
        };
        self.join(left, earlier, right, ConditionKind::Or)
    }

    /// `inner` in brackets.
    pub fn brackets(&mut self, open: &str, inner: ConditionId) -> ConditionId {
        let Condition { kind, height } = self.ast.conditions[inner];
        let height = self.checked(height.plus_level(), open.span(self));
        self.ast.conditions.push(Condition { kind, height })
    }

    /// `a and b and c` is one node with three parts. `earlier` has the parts of `left`, if it is
    /// such a node already.
    fn join(
        &mut self,
        left: ConditionId,
        earlier: Option<List<ConditionId>>,
        right: ConditionId,
        kind: fn(List<ConditionId>) -> ConditionKind,
    ) -> ConditionId {
        let left_height = self.ast.conditions[left].height;
        let right_height = self.ast.conditions[right].height.plus_node();
        if let Some(earlier) = earlier {
            let parts = self.append(earlier, right);
            self.condition(kind(parts), left_height.max(right_height))
        } else {
            let parts = self.list([left, right]);
            self.condition(kind(parts), left_height.plus_node().max(right_height))
        }
    }

    /// These nodes have no token, so the latest name stands in for their place.
    fn condition(&mut self, kind: ConditionKind, height: Height) -> ConditionId {
        let place = self.ast.names.values().last().map_or(Span::default(), |name| name.span);
        let height = self.checked(height, place);
        self.ast.conditions.push(Condition { kind, height })
    }
}
