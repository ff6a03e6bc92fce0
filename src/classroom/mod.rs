//! The tools for teaching. No stage of the compiler depends on them.

pub mod compare;
pub mod generator;
pub mod listing;
#[cfg(any(test, feature = "page"))]
pub mod page;
pub mod show;
