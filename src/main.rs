//! The `cimple` command. All that touches files, terminals and processes is under `cli`.

mod cli;

fn main() -> std::process::ExitCode {
    cli::main()
}
