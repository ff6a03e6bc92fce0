//! Turns each file of `grammar/` into Rust: the actions of its rules, and the tables of its lexer
//! and its parser. The steps are in `src/build_script/`.

// It shares these modules with the compiler, and needs only a part of each.
#![allow(dead_code)]

#[path = "src/build_script/mod.rs"]
mod build_script;
#[path = "src/header.rs"]
mod header;
#[path = "src/lalrpop_output/mod.rs"]
mod lalrpop_output;
#[path = "src/source"]
mod source {
    mod span;
    pub use span::Span;
}
#[path = "src/syntax"]
mod syntax {
    pub mod automaton;
    pub mod known;
    pub mod lexer;
}

fn main() {
    build_script::main();
}
