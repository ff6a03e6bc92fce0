//! All the tests that use the compiler from outside, as one program, since linking is slow.
//! Those that need more than Rust are ignored unless `tests/run` runs them.

mod advice;
mod architecture;
mod archives;
mod classroom;
mod command_line;
mod compare_class;
mod compare_commands;
mod compare_habits;
mod compare_parsers;
mod compare_places;
mod compare_python;
mod docs;
mod editions;
mod encodings;
mod experiments;
mod fix;
mod foreign;
mod generated;
mod grammar_edits;
mod languages;
mod large_programs;
mod limits;
mod listings;
mod loaded_grammars;
mod messages;
mod mutations;
mod optimizer;
mod optimizer_costs;
mod programs;
mod run_time;
mod simulator;
mod simulator_messages;
mod support;
