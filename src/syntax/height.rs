//! How deep the tree is. Visitors are recursive, so this bounds the stack that they need.

/// How deep nodes of one sort (statements, say) nest inside a node of that sort.
///
/// The language's limit counts *levels*: brackets, calls, compound statements and subprograms.
/// Any other node counts as an eighth of a level. The course's grammar never has eight of those
/// between two levels, but a changed one may, as in `a ^ b ^ c ^ ...`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Height(u16);

const NODES_PER_LEVEL: u16 = 8;

impl Height {
    pub const LEAF: Self = Self(0);

    pub fn plus_node(self) -> Self {
        Self(self.0.saturating_add(1))
    }

    pub fn plus_level(self) -> Self {
        Self((self.0 / NODES_PER_LEVEL + 1).saturating_mul(NODES_PER_LEVEL))
    }

    pub fn levels(self) -> usize {
        (self.0 / NODES_PER_LEVEL).into()
    }
}
