//! A compiler for Cimple and the other teaching languages of the University of Ioannina's
//! compilers course. The library opens no file: it reads and writes only what it is handed.
//!
//! ```
//! use cimple::{Language, Source};
//!
//! let source = Source::decode("six.ci", "program six { print(2 * 3) }.")?;
//! let (program, diagnostics) = cimple::compile(&source, Language::Cimple.into());
//! assert!(!diagnostics.has_errors());
//!
//! let mut printed = Vec::new();
//! program.unwrap().run(None, &mut std::io::empty(), &mut printed)?;
//! assert_eq!(printed, b"6\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `docs/architecture.md` is the map of the modules.

#![warn(missing_docs)]

mod advice;
mod arena;
mod c;
mod classroom;
mod codegen;
mod console;
mod diagnostics;
mod fix;
mod flow;
mod header;
mod interpreter;
mod lalrpop_output;
mod language;
mod lints;
mod loader;
mod optimize;
mod parallel;
mod pipeline;
mod program;
mod quads;
mod scopes;
mod simulator;
mod source;
mod syntax;
mod text;

pub use classroom::compare::{Comparison, Subject, Verdict, compare};
pub use classroom::generator::{Sample, generate};
pub use classroom::listing::Listing;
pub use classroom::show::{SyntaxView, write_productions, write_states, write_syntax};
pub use codegen::Target;
pub use console::{Console, Outcome};
pub use diagnostics::{Diagnostics, MessageFormat};
pub use language::{Dialect, Edition, Language};
pub use pipeline::{check, check_syntax, compile};
pub use program::{Output, Program};
pub use simulator::{Executable, assemble};
pub use source::{DecodeError, Source};

/// What our own command line and web page need beyond the rest. Any release may change it.
#[doc(hidden)]
pub mod unstable {
    pub use crate::classroom::compare::{
        CRuns, Compiler, Conclusion, Delivery, Ending, Examination, GivenFile, Input, Options,
        Overrides, PathForm, Phase, Run, Submission, Summary, class_csv, class_page, examine,
    };
    #[cfg(any(test, feature = "page"))]
    pub use crate::classroom::page::{Page, decode};
    pub use crate::classroom::show::write_first_follow;
    pub use crate::diagnostics::manual::sections as manual_sections;
    pub use crate::fix::{Fixed, fix};
    pub use crate::lalrpop_output::LalrpopRun;
    pub use crate::loader::{for_lalrpop, grammar_file, load, why_no_tree};
    pub use crate::pipeline::{CheckedTree, analyse};
    pub use crate::simulator::looks_like_assembly;
    pub use crate::source::decode_output;
    pub use crate::source::escape::for_terminal;
}
