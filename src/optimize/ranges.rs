//! What is known about the size of a value: enough to settle tests, and to drop divisor checks.

use crate::quads::Divisor;
use crate::syntax::ast::{Operator, Relation};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Range {
    low: i32,
    high: i32,
    /// Whether 0 is ruled out, though it may lie between the bounds.
    is_nonzero: bool,
}

impl Range {
    pub const ANY: Self = Self { low: i32::MIN, high: i32::MAX, is_nonzero: false };

    pub fn exactly(value: i32) -> Self {
        Self { low: value, high: value, is_nonzero: false }
    }

    pub fn constant(self) -> Option<i32> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn divisor(self) -> Divisor {
        match self {
            Self { low: 1.., .. } => Divisor::Positive,
            Self { high: ..=-1, .. } | Self { is_nonzero: true, .. } => Divisor::NonZero,
            _ => Divisor::Unknown,
        }
    }

    /// The range of a result. If it can wrap, nothing is known.
    pub fn of(operator: Operator, left: Self, right: Self) -> Self {
        let exact: fn(i64, i64) -> i64 = match operator {
            Operator::Add => |a, b| a + b,
            Operator::Subtract => |a, b| a - b,
            Operator::Multiply => |a, b| a * b,
            _ if operator == Operator::Divide && right.low > 0 => |a, b| a / b,
            _ => return Self::ANY,
        };
        // The extremes of the result are among those of the operands' extremes.
        let mut low = i64::MAX;
        let mut high = i64::MIN;
        for a in [left.low, left.high] {
            for b in [right.low, right.high] {
                let result = exact(a.into(), b.into());
                low = low.min(result);
                high = high.max(result);
            }
        }
        match (i32::try_from(low), i32::try_from(high)) {
            (Ok(low), Ok(high)) => Self { low, high, is_nonzero: false },
            _ => Self::ANY,
        }
    }

    /// What is left of this range if it stands in `relation` to `other`. `None` if it cannot.
    pub fn given(self, relation: Relation, other: Self) -> Option<Self> {
        let Self { mut low, mut high, mut is_nonzero } = self;
        match relation {
            Relation::Equal => {
                low = low.max(other.low);
                high = high.min(other.high);
            }
            Relation::Less => high = high.min(other.high.checked_sub(1)?),
            Relation::AtMost => high = high.min(other.high),
            Relation::Greater => low = low.max(other.low.checked_add(1)?),
            Relation::AtLeast => low = low.max(other.low),
            Relation::NotEqual => match other.constant() {
                Some(0) => is_nonzero = true,
                Some(excluded) if excluded == low => low = low.checked_add(1)?,
                Some(excluded) if excluded == high => high = high.checked_sub(1)?,
                _ => {}
            },
        }
        if is_nonzero && low == 0 {
            low = 1;
        }
        if is_nonzero && high == 0 {
            high = -1;
        }
        (low <= high).then_some(Self { low, high, is_nonzero })
    }

    /// The answer to a test, if only one is possible.
    pub fn settle(self, relation: Relation, other: Self) -> Option<bool> {
        if self.given(relation, other).is_none() {
            Some(false)
        } else if self.given(relation.negated(), other).is_none() {
            Some(true)
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RELATIONS: [Relation; 6] = [
        Relation::Equal,
        Relation::NotEqual,
        Relation::Less,
        Relation::Greater,
        Relation::AtMost,
        Relation::AtLeast,
    ];
    const VALUES: [i32; 9] = [i32::MIN, i32::MIN + 1, -2, -1, 0, 1, 2, i32::MAX - 1, i32::MAX];

    fn contains(range: Range, value: i32) -> bool {
        (range.low..=range.high).contains(&value) && !(range.is_nonzero && value == 0)
    }

    /// Each value, with every range round it that has its bounds in `VALUES`.
    fn samples() -> Vec<(i32, Range)> {
        let bounds = VALUES.into_iter().flat_map(|low| VALUES.map(|high| (low, high)));
        let ranges = bounds.flat_map(|(low, high)| {
            [false, true].map(|is_nonzero| Range { low, high, is_nonzero })
        });
        ranges
            .flat_map(|range| VALUES.map(|value| (value, range)))
            .filter(|&(value, range)| contains(range, value))
            .collect()
    }

    #[test]
    fn no_value_is_ever_ruled_out_wrongly() {
        let samples = samples();
        for (&(a, left), &(b, right)) in
            samples.iter().flat_map(|one| samples.iter().map(move |other| (one, other)))
        {
            for relation in RELATIONS.into_iter().filter(|relation| relation.holds(a, b)) {
                assert!(left.given(relation, right).is_some_and(|narrowed| contains(narrowed, a)));
            }
            for operator in
                [Operator::Add, Operator::Subtract, Operator::Multiply, Operator::Divide]
            {
                assert!(
                    operator
                        .apply(a, b)
                        .is_none_or(|value| contains(Range::of(operator, left, right), value))
                );
            }
        }
    }
}
