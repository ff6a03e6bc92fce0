//! LALRPOP as a program. It turns `grammar.lalrpop` into `grammar.rs` and `grammar.report`.
//! The page has this file as a WebAssembly module of its own.

pub fn main() {
    let outcome = lalrpop::Configuration::new()
        .set_out_dir(".")
        .force_build(true)
        .emit_report(true)
        .never_use_colors()
        .log_quiet()
        .process_file("grammar.lalrpop");
    std::process::exit(if outcome.is_ok() { 0 } else { 1 })
}
