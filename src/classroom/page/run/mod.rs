//! Runs the program, or another compiler's code for it, on a timeline.

mod assembly;
mod difference;
mod frames;
mod quads;
mod timeline;

pub use difference::first_difference;
pub use timeline::Run;

use assembly::AssemblyMachine;
use quads::QuadsMachine;
use timeline::Timeline;

use super::marks::messages;
use super::protocol::{CodeKind, OwnCode, Started};
use super::stages::{assembly_listing, quad_listing};
use super::{Job, Result, source_of};
use crate::diagnostics::Diagnostics;
use crate::simulator::assemble;
use crate::source::Source;

/// A run borrows its code, and lasts as long as its worker does.
fn kept<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

/// There is no run if the other compiler's code has errors.
pub fn start(job: Job, own: Option<OwnCode>) -> Result<(Started, Option<Box<dyn Run>>)> {
    let job = kept(job);
    let Some(OwnCode { kind, text }) = own else { return start_ours(job) };
    if text.trim().is_empty() {
        return Err("Paste or open what your compiler has written.");
    }
    let text = kept(source_of("your code", &text));
    let started = |said: &Diagnostics| Started {
        can_run: !said.has_errors(),
        messages: messages(said, text),
        quads: None,
        assembly: None,
    };
    match kind {
        CodeKind::Assembly => {
            let (executable, said) = assemble(text, None);
            let machine = executable.map(|executable| AssemblyMachine::own(kept(executable), text));
            Ok((started(&said), machine.map(Timeline::start)))
        }
        CodeKind::Quads => {
            let (listing, said) = kept(job.plain_program()?).read_listing(text);
            let machine = listing.map(|listing| QuadsMachine::new(kept(listing), text));
            Ok((started(&said), machine.map(Timeline::start)))
        }
    }
}

/// Lines, quads and instructions all run as the program's assembly, so they share one timeline.
fn start_ours(job: &'static Job) -> Result<(Started, Option<Box<dyn Run>>)> {
    let program = kept(job.compile().0?);
    let listing = assembly_listing(program, job.target);
    let text = kept(Source::new(&job.target.to_string(), listing.text.clone()));
    let executable =
        assemble(text, Some(job.target)).0.ok_or("The program is too large for the simulator.")?;
    let machine =
        AssemblyMachine::ours(kept(executable.reading_words()), program, &listing, &job.source);
    let started = Started {
        can_run: true,
        messages: Vec::new(),
        quads: Some(quad_listing(&program.quads)),
        assembly: Some(listing),
    };
    Ok((started, Some(Timeline::start(machine))))
}
