//! Turns each file of `grammar/` into Rust: the actions of its rules, and the tables of its lexer
//! and its parser. The steps are in `src/build_script/`.

#[path = "src/build_script/mod.rs"]
mod build_script;

fn main() {
    build_script::main();
}
