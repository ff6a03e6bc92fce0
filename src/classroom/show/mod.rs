//! Listings of the front end's stages, for the classroom.

pub mod grammar;
pub mod tokens;
pub mod trace;
pub mod tree;
