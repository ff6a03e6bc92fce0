//! Reads what LALRPOP makes of a grammar, for the build script and for `--grammar` alike.
//! Each thing that is assumed of LALRPOP's code and report is checked, and has a message of its own.

pub mod complaints;
pub mod generated_code;
mod lexer_table;
mod names;
mod parser_table;
pub mod report;

use generated_code::GeneratedCode;
use report::LalrpopReport;

use crate::header::Header;
use crate::syntax::automaton::Automaton;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What came of running LALRPOP.
#[derive(Clone)]
pub enum LalrpopRun {
    /// It has made a parser.
    Accepted {
        /// The parser, in Rust.
        code: String,
        /// Its states, for a person to read.
        report: String,
    },
    /// It has found an error or a conflict, or has crashed.
    Refused {
        /// All that it printed.
        said: String,
        /// It is empty, unless there is a conflict.
        report: String,
    },
    /// It was stopped, since it needed too much time or memory.
    GaveUp,
}

impl LalrpopRun {
    /// Whether it was refused for a conflict, which another algorithm may not have.
    pub fn has_conflicts(&self) -> bool {
        matches!(self, Self::Refused { report, .. } if report.contains("/reduce conflict"))
    }
}

pub struct Tables {
    /// It is never freed, as if it were a part of the program.
    pub automaton: &'static Automaton,
    /// A warning for each name that the Rust code relies on and the grammar lacks.
    pub missing_names: Vec<String>,
}

pub fn read_tables(code: &GeneratedCode, report: &str, header: &Header) -> Result<Tables> {
    let report = LalrpopReport::read(report, code)?;
    let kinds = names::kinds(code, &report, header)?;
    let lexer = Box::leak(Box::new(lexer_table::build(code, &kinds)?));
    let automaton = Box::leak(Box::new(parser_table::build(code, &report, lexer)?));
    Ok(Tables { automaton, missing_names: names::missing(code, &report, header) })
}
